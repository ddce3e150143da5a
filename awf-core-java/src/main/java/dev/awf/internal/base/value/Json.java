package dev.awf.internal.base.value;

import java.util.Collection;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes values as JSON, with only the escapes that JSON needs. Every run writes JSON and few read it, so Jackson is
 * loaded for {@link JsonReader} alone.
 */
public final class Json {
    private final StringBuilder out = new StringBuilder();
    private final MemoryBudget budget = MemoryBudget.current();
    private final boolean sortKeys;
    private final boolean indent;

    private Json(boolean sortKeys, boolean indent) {
        this.sortKeys = sortKeys;
        this.indent = indent;
    }

    /** Compact, with keys in the map's own order. */
    public static String write(@Nullable Object value) {
        return new Json(false, false).text(value);
    }

    /** Compact, with sorted keys: how a list or map prints in a template. */
    public static String sorted(@Nullable Object value) {
        return new Json(true, false).text(value);
    }

    /** A canonical text, which is equal for any two spellings of one JSON value. */
    public static String canonical(@Nullable Object value) {
        return sorted(Values.mapLeaves(value, leaf -> leaf instanceof Num number ? Num.of(number.value()) : leaf));
    }

    public static String pretty(@Nullable Object value) {
        return new Json(false, true).text(value);
    }

    private String text(@Nullable Object value) {
        long before = budget.held();
        String text = value(value, 0).toString();
        budget.hold(before + MemoryBudget.text(text.length()));
        return text;
    }

    /** The buffer doubles as it grows, and is copied at the end. */
    private void reserve(long chars) {
        budget.take(4 * chars);
    }

    private StringBuilder value(@Nullable Object value, int depth) {
        reserve(2);
        if (value instanceof Map<?, ?>) {
            return object(Values.map(value), depth);
        }
        if (value instanceof Collection<?> items) {
            out.append('[');
            boolean first = true;
            for (Object item : items) {
                separate(first, depth + 1);
                value(item, depth + 1);
                first = false;
            }
            return close(']', first, depth);
        }
        if (value == null || value instanceof Number || value instanceof Boolean) {
            String plain = String.valueOf(value);
            reserve(plain.length());
            return out.append(plain);
        }
        return string(value.toString());
    }

    private StringBuilder object(Map<String, @Nullable Object> map, int depth) {
        Collection<String> keys = sortKeys
                ? map.keySet().stream().sorted(Comparisons::byCodePoint).toList()
                : map.keySet();
        out.append('{');
        boolean first = true;
        for (String key : keys) {
            separate(first, depth + 1);
            string(key).append(indent ? ": " : ":");
            value(map.get(key), depth + 1);
            first = false;
        }
        return close('}', first, depth);
    }

    private void separate(boolean first, int depth) {
        if (!first) {
            out.append(',');
        }
        if (indent) {
            out.append('\n').append("  ".repeat(depth));
        }
    }

    private StringBuilder close(char bracket, boolean empty, int depth) {
        if (!empty) {
            separate(true, depth);
        }
        return out.append(bracket);
    }

    private StringBuilder string(String text) {
        reserve(text.length());
        out.append('"');
        int plainFrom = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c == '"' || c == '\\') {
                String escape = escape(c);
                reserve(escape.length());
                out.append(text.substring(plainFrom, i)).append('\\').append(escape);
                plainFrom = i + 1;
            }
        }
        // A whole string is copied as a block, and a range of one by single characters.
        return out.append(text.substring(plainFrom)).append('"');
    }

    private static String escape(char c) {
        return switch (c) {
            case '\n' -> "n";
            case '\r' -> "r";
            case '\t' -> "t";
            case '\b' -> "b";
            case '\f' -> "f";
            case '"', '\\' -> String.valueOf(c);
            default -> "u" + HexFormat.of().toHexDigits(c);
        };
    }
}
