package dev.awf.internal.tooling.stub;

import dev.awf.internal.base.error.ErrorCode;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one attempt at a state does in a test, in place of its work.
 *
 * @param json the output as JSON, in which text has its quotes, for a state that reads JSON
 * @param stderr what a command writes there
 * @param fault null for a success
 * @param time how long it takes on the test's clock
 * @param response laid over the {@code Response} that follows from the output
 * @param data likewise, over its {@code Data}
 */
public record StubResult(
        String output,
        String json,
        String stderr,
        @Nullable Fault fault,
        Duration time,
        Map<String, @Nullable Object> response,
        Map<String, @Nullable Object> data) {
    /**
     * How an attempt fails.
     *
     * @param reason null to word it as a command's failure, from the exit code and stderr
     * @param code null for the usual one of the state's type
     */
    public record Fault(
            int exitCode, @Nullable String reason, @Nullable ErrorCode code) {}

    public static StubResult success(String output, String json) {
        return new StubResult(output, json, "", null, Duration.ZERO, Map.of(), Map.of());
    }

    public static StubResult failure(String reason, int exitCode) {
        return new StubResult("", "", reason, new Fault(exitCode, reason, null), Duration.ZERO, Map.of(), Map.of());
    }

    public StubResult taking(Duration other) {
        return new StubResult(output, json, stderr, fault, other, response, data);
    }
}
