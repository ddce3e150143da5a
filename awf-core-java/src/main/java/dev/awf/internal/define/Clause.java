package dev.awf.internal.define;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A condition while its workflow is being defined. */
public sealed interface Clause {
    /** Spells a {@link Term} or a constant. */
    interface Speller {
        String operand(@Nullable Object value);

        /** An expression that the author wrote, with its markers spelt out. */
        String written(String text);
    }

    String expression(Speller speller);

    /** Each side is a {@link Term} or a constant. */
    record Comparison(
            Object left, String operator, @Nullable Object right) implements Clause {
        @Override
        public String expression(Speller speller) {
            return speller.operand(left) + " " + operator + " " + speller.operand(right);
        }
    }

    /** {@code and} or {@code or} of two, or {@code not} of one. */
    record Logic(String operator, List<Clause> parts) implements Clause {
        @Override
        public String expression(Speller speller) {
            String joined = parts.stream()
                    .map(part -> part instanceof Comparison && parts.size() > 1
                            ? part.expression(speller)
                            : "(" + part.expression(speller) + ")")
                    .collect(Collectors.joining(" " + operator + " "));
            return parts.size() > 1 ? joined : operator + " " + joined;
        }
    }

    /** An expression that the author wrote out. */
    record Spelt(String text) implements Clause {
        @Override
        public String expression(Speller speller) {
            return speller.written(text);
        }
    }
}
