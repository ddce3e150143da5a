package dev.awf.internal.jsonpath;

import dev.awf.internal.value.Comparisons;
import dev.awf.internal.value.Values;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a filter's comparisons and functions do. No value is ever converted to another type. */
final class Filters {
    private Filters() {}

    static Term.Test comparison(Term.Value left, String operator, Term.Value right) {
        return (current, root) -> {
            Object a = left.of(current, root);
            Object b = right.of(current, root);
            return switch (operator) {
                case "==" -> equal(a, b);
                case "!=" -> !equal(a, b);
                case "<" -> less(a, b);
                case ">" -> less(b, a);
                case "<=" -> less(a, b) || equal(a, b);
                default -> less(b, a) || equal(a, b);
            };
        };
    }

    private static boolean equal(@Nullable Object a, @Nullable Object b) {
        if (a instanceof Number && b instanceof Number) {
            return Values.requireNumber(a).compareTo(Values.requireNumber(b)) == 0;
        }
        if (a instanceof List<?> x && b instanceof List<?> y) {
            return x.size() == y.size() && IntStream.range(0, x.size()).allMatch(i -> equal(x.get(i), y.get(i)));
        }
        if (a instanceof Map<?, ?> x && b instanceof Map<?, ?> y) {
            return x.keySet().equals(y.keySet()) && x.keySet().stream().allMatch(key -> equal(x.get(key), y.get(key)));
        }
        return Objects.equals(a, b);
    }

    private static boolean less(@Nullable Object a, @Nullable Object b) {
        if (a instanceof Number && b instanceof Number) {
            return Values.requireNumber(a).compareTo(Values.requireNumber(b)) < 0;
        }
        return a instanceof String x && b instanceof String y && Comparisons.byCodePoint(x, y) < 0;
    }

    static Term.Value value(Query query) {
        return (current, root) -> {
            List<@Nullable Object> nodes = query.select(current, root);
            return nodes.size() == 1 ? nodes.get(0) : Term.NOTHING;
        };
    }

    static Term.Value count(Query query) {
        return (current, root) -> query.select(current, root).size();
    }

    static Term.Value length(Term.Value argument) {
        return (current, root) -> {
            Object value = argument.of(current, root);
            return value instanceof String || value instanceof List || value instanceof Map
                    ? Values.length(value)
                    : Term.NOTHING;
        };
    }

    /** {@code match} if the {@code whole} text has to fit, else {@code search}. */
    static Term.Test regex(Term.Value subject, Term.Value pattern, boolean whole) {
        IRegexp regexp = new IRegexp();
        return (current, root) -> subject.of(current, root) instanceof String text
                && pattern.of(current, root) instanceof String source
                && regexp.test(source, text, whole);
    }
}
