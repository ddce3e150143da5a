package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.project.PromptFiles;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An input, and the values of it that an eval compares. */
public record VariedInput(String name, List<Value> values) {
    private static final String AS_LIST =
            "a value that is empty or has a comma goes in a JSON list, as in [\"a, b\", \"c\"]";

    /**
     * One value.
     *
     * @param prompt the {@code @prompts/} name that it was read from, or empty
     */
    public record Value(Node given, String prompt) {}

    /**
     * Reads values that are separated by commas, or a JSON list of them. No error quotes one, since it may be secret.
     *
     * @throws CodedException if one is empty or repeated, or names a prompt that is missing
     */
    public static VariedInput parse(String name, String text, PromptFiles prompts) {
        Position at = Position.startOf(new Source(name, ""));
        List<Value> values = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (Object written : split(name, text.strip())) {
            if (written == null || !seen.add(Values.text(written))) {
                throw refusal(name, written == null ? "has null as a value" : "has the same value twice", "");
            }
            Object value = written instanceof String plain ? prompts.expand(plain) : written;
            values.add(new Value(Node.of(value, at), value.equals(written) ? "" : written.toString()));
        }
        if (values.isEmpty()) {
            throw refusal(name, "has no values", "");
        }
        return new VariedInput(name, values);
    }

    private static List<@Nullable Object> split(String name, String text) {
        if (JsonReader.readOr(text, null) instanceof List<?> list) {
            return Values.list(list);
        }
        if (text.startsWith("[\"") || text.startsWith("\"") || text.startsWith("{\"")) {
            throw refusal(name, "has quoted values that are not a JSON list", AS_LIST);
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (String part : text.split(",", -1)) {
            if (part.isBlank()) {
                throw refusal(name, "has an empty value", AS_LIST);
            }
            values.add(part.strip());
        }
        return values;
    }

    private static CodedException refusal(String name, String what, String hint) {
        return new CodedException(ErrorCode.INVALID_FORMAT, "'" + name + "' " + what, hint);
    }
}
