package dev.awf.internal.language.expr;

import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.Comparisons;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.template.Scope;
import dev.awf.internal.language.template.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A parsed condition: the value of {@code when}, {@code while}, {@code until} or {@code break_when}. */
public sealed interface Condition {
    /**
     * Whether the condition holds in this scope.
     *
     * @throws Expression.StateNotRun if it reads a field of such a state
     */
    boolean holds(Scope scope);

    /** The expressions and templates that it is made of. */
    List<Object> parts();

    /** Every path that it spells out, by offsets in its text. */
    default List<Reference> paths() {
        List<Reference> paths = new ArrayList<>();
        for (Object part : parts()) {
            paths.addAll(part instanceof Template side ? side.paths() : ((Expression) part).references());
        }
        return paths;
    }

    /** As {@link #holds}, but reading a state that has not run makes the whole condition false. */
    default boolean test(Scope scope) {
        try {
            return holds(scope);
        } catch (Expression.StateNotRun notRun) {
            return false;
        }
    }

    /**
     * Reads text that holds a template action as a rule, and other text as an expression.
     *
     * @throws SyntaxException if it is neither
     */
    static Condition parse(String text, Position position) {
        if (!text.contains("{{")) {
            return new OfExpression(new Expression(text.isBlank() ? "true" : text, position));
        }
        // The operator is found before rendering, so that a value cannot supply one.
        char quote = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (text.startsWith("{{", i)) {
                i = Math.max(i, text.indexOf("}}", i) + 1);
            } else if (quote != 0 || c == '"' || c == '\'') {
                quote = quote == 0 ? c : quote == c ? 0 : quote;
            } else if (c == '<' || c == '>' || text.startsWith("==", i) || text.startsWith("!=", i)) {
                int end = i + (text.startsWith("=", i + 1) ? 2 : 1);
                return new Comparison(
                        side(text, 0, i, position), text.substring(i, end), side(text, end, text.length(), position));
            }
        }
        return new Flag(side(text, 0, text.length(), position));
    }

    private static Template side(String text, int from, int to, Position position) {
        String side = text.substring(from, to).strip();
        int start = text.indexOf(side, from);
        boolean quoted = side.length() > 1 && "\"'".indexOf(side.charAt(0)) >= 0 && side.endsWith(side.substring(0, 1));
        int quote = quoted ? 1 : 0;
        return Template.parse(text, start + quote, start + side.length() - quote, position);
    }

    /** Renders one side of a rule. Like an expression, it may read a state that has not run. */
    private static String render(Template side, Scope scope) {
        for (Reference read : side.outline().references()) {
            if (read.root().equals("states")
                    && read.path().size() > 2
                    && !read.guarded()
                    && !Values.map(scope.templateRoot().get("states"))
                            .containsKey(read.path().get(1))) {
                throw new Expression.StateNotRun(read.path().get(1));
            }
        }
        return side.render(scope).strip();
    }

    /** An expression that gives a truth value. */
    record OfExpression(Expression expression) implements Condition {
        @Override
        public boolean holds(Scope scope) {
            return expression.holds(scope.expressionRoot());
        }

        @Override
        public List<Object> parts() {
            return List.of(expression);
        }
    }

    /** Two templates, compared as numbers if both give one, else as text. */
    record Comparison(Template left, String operator, Template right) implements Condition {
        @Override
        public boolean holds(Scope scope) {
            return Comparisons.holds(Comparisons.order(render(left, scope), render(right, scope)), operator);
        }

        @Override
        public List<Object> parts() {
            return List.of(left, right);
        }
    }

    /** A template whose text counts as true unless it is one of the spellings of false. */
    record Flag(Template template) implements Condition {
        private static final Set<String> FALSE = Set.of("", "false", "0", "no", "off");

        @Override
        public boolean holds(Scope scope) {
            return !FALSE.contains(render(template, scope).toLowerCase(Locale.ROOT));
        }

        @Override
        public List<Object> parts() {
            return List.of(template);
        }
    }
}
