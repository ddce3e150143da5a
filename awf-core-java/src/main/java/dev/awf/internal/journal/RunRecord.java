package dev.awf.internal.journal;

import dev.awf.internal.error.ErrorCode;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A run as lists show it. Its texts are masked.
 *
 * @param directory where it was started
 * @param updatedAt the time of its last event
 * @param end null unless it has ended
 */
public record RunRecord(
        String id,
        String workflowName,
        Path directory,
        RunStatus status,
        Instant startedAt,
        Instant updatedAt,
        @Nullable End end) {

    /** How a run ended. */
    public record End(
            RunStatus status,
            int exitCode,
            @Nullable String result,
            @Nullable Cause cause) {}

    /** Why a run did not complete; {@code step} and {@code hint} may be empty. */
    public record Cause(ErrorCode code, String message, String step, String hint) {}

    /** From its first start to its last event, or to now while it runs. */
    public Duration duration() {
        return Duration.between(startedAt, status == RunStatus.RUNNING ? Instant.now() : updatedAt);
    }
}
