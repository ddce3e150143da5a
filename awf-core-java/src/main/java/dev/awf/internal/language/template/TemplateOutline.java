package dev.awf.internal.language.template;

import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The static analysis of a template: the paths that it reads, and the shape of its output. */
public final class TemplateOutline {
    /** A piece of output, for every arm of every block in turn. A value's text is unknown, and so empty. */
    public record Span(TextSegment piece, int offset, List<Reference> reads) {}

    private final List<Reference> references = new ArrayList<>();
    private final List<Span> spans = new ArrayList<>();
    private boolean readsRoot;
    /** What each variable, the dot included, was computed from. */
    private final Map<String, List<Reference>> origins = new HashMap<>();

    TemplateOutline(List<TemplatePart> parts) {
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

    private void walk(List<TemplatePart> parts, boolean dotIsRoot, boolean guarded) {
        for (TemplatePart part : parts) {
            if (part instanceof TemplatePart.Literal literal) {
                spans.add(new Span(new TextSegment(TextSegment.Kind.CODE, literal.text()), 0, List.of()));
            } else if (part instanceof TemplatePart.Print print) {
                String text =
                        print.term() instanceof TemplateTerm.Constant constant ? Values.text(constant.value()) : "";
                TextSegment.Kind kind = TemplateRenderer.kindOf(print.term());
                // What raw will paste is unknown, but it stands for at least a word.
                TextSegment piece = new TextSegment(kind, kind == TextSegment.Kind.CODE && text.isEmpty() ? "_" : text);
                spans.add(new Span(piece, print.offset(), reads(print.term(), dotIsRoot, guarded)));
            } else if (part instanceof TemplatePart.Assign assign) {
                origins.put(assign.variable(), reads(assign.term(), dotIsRoot, guarded));
            } else if (part instanceof TemplatePart.Block block) {
                block(block, dotIsRoot, guarded);
            }
        }
    }

    private void block(TemplatePart.Block block, boolean dotIsRoot, boolean guarded) {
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

    private static boolean isPath(TemplateTerm term) {
        return !(term instanceof TemplateTerm.Call call) || call.function().equals("and");
    }

    private List<Reference> reads(TemplateTerm term, boolean dotIsRoot, boolean guarded) {
        if (term instanceof TemplateTerm.Chain chain) {
            return reads(chain.target(), dotIsRoot, guarded);
        }
        if (term instanceof TemplateTerm.Call call) {
            List<Reference> all = new ArrayList<>();
            boolean provided = call.function().equals("orElse");
            for (TemplateTerm argument : call.arguments()) {
                all.addAll(reads(argument, dotIsRoot, guarded || provided));
                provided = false;
            }
            return all;
        }
        if (!(term instanceof TemplateTerm.Lookup lookup)) {
            return List.of();
        }
        if (!lookup.variable().equals("$") && !(dotIsRoot && lookup.variable().equals("."))) {
            return origins.getOrDefault(lookup.variable(), List.of());
        }
        if (lookup.fields().isEmpty()) {
            readsRoot = true;
            return List.of();
        }
        List<Reference.Key> keys = TemplateTerm.keys(lookup.fields(), lookup.firstField());
        Reference reference = new Reference(lookup.fields(), keys, lookup.offset(), guarded);
        references.add(reference);
        return List.of(reference);
    }
}
