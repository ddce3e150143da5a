package dev.awf.internal.skill.install;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.error.Suggestions;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** How a tool is told of a skill. */
public enum Method {
    SYMLINK,
    COPY,
    MARKER_BLOCK,
    MANUAL;

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Refuses a label that is no method's. */
    public static Method of(String label) {
        List<String> labels = Arrays.stream(values()).map(Method::label).toList();
        if (!labels.contains(label)) {
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT,
                    "there is no method '" + label + "'",
                    Suggestions.nearestOrAll(label, labels));
        }
        return values()[labels.indexOf(label)];
    }
}
