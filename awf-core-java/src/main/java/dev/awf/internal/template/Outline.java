package dev.awf.internal.template;

import dev.awf.internal.value.Reference;
import dev.awf.internal.value.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What can be known of a template without running it: what it reads, and the shape of what it prints. */
public final class Outline {
    /** A piece of output, for every arm of every block in turn. A value's text is unknown, and so empty. */
    public record Span(Piece piece, int offset, List<Reference> reads) {}

    private final List<Reference> references = new ArrayList<>();
    private final List<Span> spans = new ArrayList<>();
    private boolean readsRoot;
    /** What each variable, the dot included, was computed from. */
    private final Map<String, List<Reference>> origins = new HashMap<>();

    Outline(List<Part> parts) {
        walk(parts, true, false);
    }

    /** Every path that is read from the root. */
    public List<Reference> references() {
        return references;
    }

    /** Whether it takes the root as a whole, and so may read more than its {@link #references}. */
    public boolean readsRoot() {
        return readsRoot;
    }

    public List<Span> spans() {
        return spans;
    }

    private void walk(List<Part> parts, boolean dotIsRoot, boolean guarded) {
        for (Part part : parts) {
            if (part instanceof Part.Literal literal) {
                spans.add(new Span(new Piece(Piece.Kind.CODE, literal.text()), 0, List.of()));
            } else if (part instanceof Part.Print print) {
                String text = print.term() instanceof Term.Constant constant ? Values.text(constant.value()) : "";
                Piece.Kind kind = Renderer.kindOf(print.term());
                // What raw will paste is unknown, but it stands for at least a word.
                Piece piece = new Piece(kind, kind == Piece.Kind.CODE && text.isEmpty() ? "_" : text);
                spans.add(new Span(piece, print.offset(), reads(print.term(), dotIsRoot, guarded)));
            } else if (part instanceof Part.Assign assign) {
                origins.put(assign.variable(), reads(assign.term(), dotIsRoot, guarded));
            } else if (part instanceof Part.Block block) {
                block(block, dotIsRoot, guarded);
            }
        }
    }

    private void block(Part.Block block, boolean dotIsRoot, boolean guarded) {
        boolean guards = guarded || !block.keyword().equals("range");
        boolean setsDot = !block.keyword().equals("if");
        List<Reference> test = reads(block.test(), dotIsRoot, guarded || (guards && isPath(block.test())));
        block.variables().forEach(variable -> origins.put(variable, test));
        List<Reference> outerDot = origins.getOrDefault(".", List.of());
        origins.put(".", setsDot ? test : outerDot);
        walk(block.body(), dotIsRoot && !setsDot, guards);
        origins.put(".", outerDot);
        walk(block.otherwise(), dotIsRoot, guards);
    }

    private static boolean isPath(Term term) {
        return !(term instanceof Term.Call call) || call.function().equals("and");
    }

    private List<Reference> reads(Term term, boolean dotIsRoot, boolean guarded) {
        if (term instanceof Term.Chain chain) {
            return reads(chain.target(), dotIsRoot, guarded);
        }
        if (term instanceof Term.Call call) {
            List<Reference> all = new ArrayList<>();
            boolean provided = call.function().equals("orElse");
            for (Term argument : call.arguments()) {
                all.addAll(reads(argument, dotIsRoot, guarded || provided));
                provided = false;
            }
            return all;
        }
        if (!(term instanceof Term.Lookup lookup)) {
            return List.of();
        }
        if (!lookup.variable().equals("$") && !(dotIsRoot && lookup.variable().equals("."))) {
            return origins.getOrDefault(lookup.variable(), List.of());
        }
        if (lookup.fields().isEmpty()) {
            readsRoot = true;
            return List.of();
        }
        Reference reference = new Reference(lookup.fields(), lookup.offset(), guarded);
        references.add(reference);
        return List.of(reference);
    }
}
