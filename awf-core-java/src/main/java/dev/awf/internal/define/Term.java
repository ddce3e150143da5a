package dev.awf.internal.define;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.template.Scope;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.Escapes;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a reference stands for. It can be spelt in either of AWF's languages, and read by a code step. */
public sealed interface Term {
    /** The loops around a reader. */
    interface Loops {
        /** How many others lie between the reader and this loop. */
        int depthOf(String loop);
    }

    Draft draft();

    /** As an argument of a template's function. */
    String operand(Loops loops);

    /** As a whole template. */
    default String template(Loops loops) {
        String operand = operand(loops);
        return "{{" + (this instanceof Lookup ? operand : operand.substring(1, operand.length() - 1)) + "}}";
    }

    /**
     * As an operand of an expression.
     *
     * @throws EvaluationException if that language cannot say it
     */
    String expression(Loops loops);

    default @Nullable Object evaluate(Scope scope, Loops loops) {
        return Template.parse(template(loops), draft().top.at).render(scope);
    }

    default Term orElse(Object fallback) {
        return new OrElse(this, fallback);
    }

    /** A constant as both languages spell it. Braces are escaped, since they would make a condition a template. */
    static String constant(@Nullable Object value) {
        if (value == null || value instanceof Number || value instanceof Boolean) {
            return Objects.toString(value, "nil");
        }
        String text = Values.text(value);
        if (Markers.holdsAny(text)) {
            throw new EvaluationException("a constant cannot hold a reference");
        }
        return Escapes.quote(text).replace("{{", "\\x7b\\x7b");
    }

    private static boolean isWord(String key) {
        return key.matches("[A-Za-z_]\\w*");
    }

    /** A path from the root or, given a {@code loop}, from that loop's round. */
    record Lookup(Draft draft, @Nullable String loop, List<String> keys) implements Term {
        public Lookup child(String key) {
            return new Lookup(
                    draft, loop, Stream.concat(keys.stream(), Stream.of(key)).toList());
        }

        boolean isResult() {
            return keys.size() > 2
                    && keys.get(0).equals("states")
                    && keys.get(2).equals("JSON");
        }

        /** Another field of the same state. */
        Lookup sibling(String field) {
            return new Lookup(draft, null, List.of("states", keys.get(1), field));
        }

        private List<String> path(Loops loops) {
            if (loop == null) {
                return keys;
            }
            List<String> path = new ArrayList<>(List.of("loop"));
            path.addAll(Collections.nCopies(loops.depthOf(loop), "Parent"));
            path.addAll(keys);
            return path;
        }

        @Override
        public String operand(Loops loops) {
            String text = "";
            for (String key : path(loops)) {
                text = key.matches("[A-Za-z_]\\w*(-\\w+)*")
                        ? text + "." + key
                        : "(index " + text + " " + constant(key) + ")";
            }
            return text;
        }

        @Override
        public String expression(Loops loops) {
            return expression(loops, false);
        }

        /** With {@code optional}, a state that has not run gives nil rather than make the condition false. */
        private String expression(Loops loops, boolean optional) {
            List<String> path = path(loops);
            StringBuilder text = new StringBuilder(path.get(0));
            for (int i = 1; i < path.size(); i++) {
                boolean word = isWord(path.get(i));
                text.append(optional && i == 2 ? "?." : word ? "." : "")
                        .append(word ? path.get(i) : "[" + constant(path.get(i)) + "]");
            }
            return text.toString();
        }

        @Override
        public @Nullable Object evaluate(Scope scope, Loops loops) {
            Object value = scope.expressionRoot();
            for (String key : path(loops)) {
                value = Values.map(value).get(key);
            }
            return value;
        }

        @Override
        public String toString() {
            return (loop == null ? "" : loop + ".") + String.join(".", keys);
        }
    }

    /** A term with a constant for when it has no value. */
    record OrElse(Term first, Object fallback) implements Term {
        @Override
        public Draft draft() {
            return first.draft();
        }

        @Override
        public String operand(Loops loops) {
            return "(orElse " + first.operand(loops) + " " + constant(fallback) + ")";
        }

        @Override
        public String expression(Loops loops) {
            String left = first instanceof Lookup lookup ? lookup.expression(loops, true) : first.expression(loops);
            return "(" + left + " ?? " + constant(fallback) + ")";
        }

        @Override
        public Object evaluate(Scope scope, Loops loops) {
            return requireNonNullElse(first.evaluate(scope, loops), fallback);
        }
    }

    /** Text that spells a number or boolean. It prints without its line break; nothing else minds one. */
    record Unpadded(Term text) implements Term {
        @Override
        public Draft draft() {
            return text.draft();
        }

        @Override
        public String operand(Loops loops) {
            return new Applied("trimSpace", text).operand(loops);
        }

        @Override
        public String expression(Loops loops) {
            return text.expression(loops);
        }

        @Override
        public @Nullable Object evaluate(Scope scope, Loops loops) {
            return text.evaluate(scope, loops);
        }

        @Override
        public Term orElse(Object fallback) {
            return new Unpadded(text.orElse(fallback));
        }
    }

    /** One of the templates' functions of one argument. */
    record Applied(String function, Term argument) implements Term {
        @Override
        public Draft draft() {
            return argument.draft();
        }

        @Override
        public Term orElse(Object fallback) {
            throw new IllegalArgumentException("put orElse(…) ahead of any other change to a reference");
        }

        @Override
        public String operand(Loops loops) {
            return "(" + function + " " + argument.operand(loops) + ")";
        }

        @Override
        public String expression(Loops loops) {
            return switch (function) {
                case "trimSpace" -> "trim(" + argument.expression(loops) + ")";
                case "len" -> "len(" + argument.expression(loops) + ")";
                default -> throw new EvaluationException("'" + function + "' cannot stand in a condition");
            };
        }
    }

    /** A mistake that is told where the reference is used. */
    record Broken(Draft draft, String why) implements Term {
        @Override
        public String operand(Loops loops) {
            throw new EvaluationException(why);
        }

        @Override
        public String expression(Loops loops) {
            return operand(loops);
        }
    }

    /** A template that the author wrote out. */
    record Spelt(Draft draft, String text) implements Term {
        @Override
        public String template(Loops loops) {
            if (Markers.holdsAny(text)) {
                throw new EvaluationException("a template that is written out cannot hold a reference");
            }
            return text;
        }

        @Override
        public String operand(Loops loops) {
            throw new EvaluationException("a template that is written out cannot be changed further");
        }

        @Override
        public String expression(Loops loops) {
            throw new EvaluationException("a template cannot stand in a condition");
        }
    }
}
