package dev.awf.internal.language.template;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.MemoryBudget;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A parsed template. Its output is never parsed as a template again. */
public final class Template {
    /** Follows the state's name in the error for reading the result of a state that has not run. */
    public static final String STATE_NOT_RUN = "has not run";

    private final String text;
    private final List<TemplatePart> parts;
    private final Position position;

    /** The value of which {@link #text} is the part from {@link #start} on. */
    private final String whole;

    private final int start;

    private Template(String text, List<TemplatePart> parts, Position position) {
        this(text, parts, position, text, 0);
    }

    private Template(String text, List<TemplatePart> parts, Position position, String whole, int start) {
        this.whole = whole;
        this.start = start;
        this.text = text;
        this.parts = parts;
        this.position = position;
    }

    /**
     * Parses the value that starts at {@code position}.
     *
     * @throws SyntaxException if it is not a template
     */
    public static Template parse(String text, Position position) {
        return text.contains("{{") ? new Template(text, TemplateParser.parse(text), position) : literal(text, position);
    }

    /**
     * Parses a part of the value that starts at {@code position}.
     *
     * @throws SyntaxException if it is not a template, with an offset in the whole value
     */
    public static Template parse(String whole, int from, int to, Position position) {
        try {
            Template part = parse(whole.substring(from, to), position);
            return new Template(part.text, part.parts, position, whole, from);
        } catch (SyntaxException e) {
            throw new SyntaxException(e.getMessage(), from + e.offset(), e.hint());
        }
    }

    /** The names of the functions that a template can call. */
    public static Set<String> functions() {
        return new TreeSet<>(TemplateFunctions.names());
    }

    /** A template that renders as exactly this text, whatever braces it holds. */
    public static Template literal(String text, Position position) {
        return new Template(text, List.of(new TemplatePart.Literal(text)), position);
    }

    /** The template's source text. */
    public String text() {
        return text;
    }

    public Position position() {
        return position;
    }

    /** The place of the word or action at this offset of its text. */
    public Position positionOf(int offset) {
        return position.within(whole, start + offset);
    }

    public Position positionOf(int from, int to) {
        return position.within(whole, start + from, start + to);
    }

    /** Every path that it spells out, as {@link TemplatePaths} finds them, by offsets in the whole value. */
    public List<Reference> paths() {
        return TemplatePaths.in(parts).stream().map(path -> path.shifted(start)).toList();
    }

    /** Whether it always renders as its own {@link #text}. */
    public boolean isLiteral() {
        return parts.size() == 1
                && parts.get(0) instanceof TemplatePart.Literal literal
                && literal.text().equals(text);
    }

    public TemplateOutline outline() {
        return new TemplateOutline(parts);
    }

    /**
     * The rendered text.
     *
     * @throws CodedException with {@code TEMPLATE_FAILED} if a key is missing, a function refuses its argument, or it
     *     passes its {@link MemoryBudget}
     */
    public String render(Scope scope) {
        return isLiteral() ? text : paste(pieces(scope));
    }

    /** As {@link #render}, but with the author's text and the values kept apart. */
    public List<TextSegment> pieces(Scope scope) {
        if (isLiteral()) {
            return List.of(new TextSegment(TextSegment.Kind.CODE, text));
        }
        return evaluating(scope, renderer -> renderer.render(parts));
    }

    /** As {@link #render}, but a template that is exactly one {@code {{.path}}} gives the value with its type. */
    public @Nullable Object value(Scope scope) {
        TemplateTerm path = lonePath();
        if (path != null && TemplateRenderer.kindOf(path) == TextSegment.Kind.VALUE) {
            return this.<@Nullable Object>evaluating(scope, renderer -> renderer.value(path));
        }
        return render(scope);
    }

    /** Whether it is exactly one {@code {{.path}}}, whose value is nil or is an input that has none. */
    public boolean isAbsent(Scope scope) {
        TemplateTerm path = lonePath();
        return path != null
                && (value(scope) == null
                        || (path instanceof TemplateTerm.Lookup lookup
                                && lookup.fields().size() == 2
                                && "inputs"
                                        .equals(RootNames.NAMES.find(
                                                lookup.fields().get(0)))
                                && !Values.map(scope.expressionRoot().get("inputs"))
                                        .containsKey(lookup.fields().get(1))));
    }

    /** The path that is the whole template, or null. One may start at {@code fromJSON}. */
    private @Nullable TemplateTerm lonePath() {
        if (parts.size() != 1 || !(parts.get(0) instanceof TemplatePart.Print print)) {
            return null;
        }
        TemplateTerm start = print.term() instanceof TemplateTerm.Chain chain ? chain.target() : print.term();
        boolean parsed =
                start instanceof TemplateTerm.Call call && call.function().equals("fromJSON");
        return parsed || print.term() instanceof TemplateTerm.Lookup ? print.term() : null;
    }

    private <T extends @Nullable Object> T evaluating(Scope scope, Function<TemplateRenderer, T> work) {
        int[] offset = {0};
        try {
            return MemoryBudget.<T>evaluate(() -> {
                TemplateRenderer renderer = new TemplateRenderer(scope);
                try {
                    return work.apply(renderer);
                } finally {
                    offset[0] = renderer.offset();
                }
            });
        } catch (EvaluationException e) {
            throw new CodedException(ErrorCode.TEMPLATE_FAILED, positionOf(offset[0]) + ": " + e.getMessage(), "", e);
        }
    }

    /**
     * Runs work that renders several templates and keeps all their texts, so that they draw on one {@link MemoryBudget}.
     *
     * @param where of the list or map that holds them
     */
    public static <T extends @Nullable Object> T together(Position where, Supplier<T> work) {
        try {
            return MemoryBudget.<T>evaluate(work);
        } catch (EvaluationException.Unfinished e) {
            throw new CodedException(ErrorCode.TEMPLATE_FAILED, where + ": " + e.getMessage(), "", e);
        }
    }

    public static String paste(List<TextSegment> pieces) {
        if (pieces.size() == 1) {
            return pieces.get(0).pasted();
        }
        // Unlike a growing buffer, this allocates the text once.
        String[] texts = new String[pieces.size()];
        for (int i = 0; i < texts.length; i++) {
            texts[i] = pieces.get(i).pasted();
        }
        return String.join("", texts);
    }

    @Override
    public String toString() {
        return text;
    }
}
