package dev.awf.internal.tooling.test;

import dev.awf.internal.base.value.DocBuilder;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one case has ended.
 *
 * @param message every reason for its failure, each with its file and line; empty if it has passed
 */
public record CaseResult(String file, int line, String name, Duration time, String message) {
    public boolean passed() {
        return message.isEmpty();
    }

    public Map<String, @Nullable Object> toData() {
        return new DocBuilder()
                .put("file", file)
                .put("name", name)
                .put("status", passed() ? "passed" : "failed")
                .put("message", message)
                .build();
    }
}
