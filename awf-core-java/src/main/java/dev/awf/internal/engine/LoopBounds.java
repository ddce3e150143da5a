package dev.awf.internal.engine;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.expr.Arithmetic;
import dev.awf.internal.schema.Dynamic;
import dev.awf.internal.source.Position;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.Values;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out a loop's items and its limit, once, when it starts. */
final class LoopBounds {
    private LoopBounds() {}

    static long limit(@Nullable Arithmetic maxIterations, Scope scope) {
        if (maxIterations == null) {
            return Long.MAX_VALUE;
        }
        String text = maxIterations.template().render(scope);
        BigInteger limit = maxIterations.evaluate(text);
        if (limit == null || limit.signum() <= 0) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    maxIterations.template().position() + ": 'max_iterations' must come to 1 or more, but is "
                            + Values.describe(text.strip()));
        }
        return limit.bitLength() < Long.SIZE ? limit.longValue() : Long.MAX_VALUE;
    }

    /** A list as written; or from text, a JSON array, or else what lies between commas and line breaks. */
    static List<@Nullable Object> items(Dynamic items, Scope scope) {
        Object rendered = items.render(scope);
        if (rendered instanceof List) {
            return Values.list(rendered);
        }
        String text = Values.text(rendered).strip();
        if (text.startsWith("[") || text.startsWith("{") || text.equals("null")) {
            return array(text, items.node().position());
        }
        List<@Nullable Object> parts = new ArrayList<>();
        text.replace(',', '\n')
                .lines()
                .map(String::strip)
                .filter(part -> !part.isEmpty())
                .forEach(parts::add);
        return parts;
    }

    private static List<@Nullable Object> array(String text, Position at) {
        try {
            Object value = JsonReader.read(text);
            if (value instanceof Map) {
                throw new EvaluationException("a JSON object");
            }
            return Values.list(value);
        } catch (EvaluationException e) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    at + ": 'items' is " + e.getMessage(),
                    "give a JSON array, or text with an item on each line",
                    e);
        }
    }
}
