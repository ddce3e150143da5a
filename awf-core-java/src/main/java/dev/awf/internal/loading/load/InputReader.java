package dev.awf.internal.loading.load;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.schema.Settings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads a workflow's {@code inputs}. */
record InputReader(Problems problems) {
    List<Input> read(List<Settings> declarations) {
        Map<String, Input> inputs = new LinkedHashMap<>();
        for (Settings declared : declarations) {
            String name = declared.text("name");
            if (declared.has("name") && inputs.putIfAbsent(name, input(name, declared)) != null) {
                invalid(declared.position("name"), name, "it is declared twice", "");
            }
        }
        return List.copyOf(inputs.values());
    }

    private Input input(String name, Settings declared) {
        InputType type = type(name, declared);
        Settings rules = declared.group("validation");
        Node fallback = declared.get("default", Node.class);
        Input.Builder input = Input.builder(name, type)
                .description(declared.text("description"))
                .required(declared.flag("required"))
                .secret(declared.flag("secret"))
                .defaultValue(fallback == null ? null : fallback.data(type == InputType.STRING))
                .allowedValues(rules.list("enum", String.class))
                .fileExists(rules.flag("file_exists"))
                .fileExtensions(rules.list("file_extension", String.class))
                .min(rules.get("min", Long.class, Long.MIN_VALUE));
        try {
            input.max(rules.get("max", Long.class, Long.MAX_VALUE));
        } catch (IllegalArgumentException e) {
            invalid(rules.position("min"), name, String.valueOf(e.getMessage()), "");
        }
        pattern(name, rules, input);
        return input.build();
    }

    private InputType type(String name, Settings declared) {
        String type = declared.text("type").toLowerCase(Locale.ROOT);
        if (Grammar.INPUT_TYPES.contains(type)) {
            return InputType.valueOf(type.toUpperCase(Locale.ROOT));
        }
        if (!type.isEmpty()) {
            invalid(
                    declared.position("type"),
                    name,
                    "unknown type '" + type + "'",
                    Suggestions.nearestOrAll(type, Grammar.INPUT_TYPES));
        }
        return InputType.ANY;
    }

    private void pattern(String name, Settings rules, Input.Builder input) {
        String pattern = rules.text("pattern");
        try {
            input.pattern(pattern);
        } catch (IllegalArgumentException e) {
            invalid(rules.position("pattern"), name, String.valueOf(e.getMessage()), "patterns are RE2");
            return;
        }
        if (!pattern.isEmpty() && !pattern.matches("(?s)(\\(\\?\\w+\\))?(\\^|\\\\A).*(\\$|\\\\z)")) {
            problems.warning(
                    ErrorCode.INVALID_INPUT,
                    rules.position("pattern"),
                    "input '" + name + "': the pattern lacks an anchor, but must match the whole value all the same",
                    "write ^…$, with .* where any text may stand");
        }
    }

    private void invalid(Position at, String name, String what, String hint) {
        problems.error(ErrorCode.INVALID_INPUT, at, "input '" + name + "': " + what, hint);
    }
}
