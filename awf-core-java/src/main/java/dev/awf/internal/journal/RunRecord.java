package dev.awf.internal.journal;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.spi.Usage;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A run as lists show it. Its texts are masked.
 *
 * @param directory where it was started
 * @param updatedAt the time of its last event
 * @param lastPath of the visit that it last stored anything about; empty once it has ended
 * @param end null unless it has ended
 */
public record RunRecord(
        String id,
        String workflowName,
        Path directory,
        Starter starter,
        RunStatus status,
        Instant startedAt,
        Instant updatedAt,
        String lastPath,
        @Nullable End end,
        Details details) {
    /**
     * How a run is found, and why it is not moving.
     *
     * @param key its concurrency key, or empty
     * @param waits empty unless it is waiting
     * @param dueAt when it is next to be woken; null unless it is waiting or queued, and has such a time
     * @param blockedBy why it could not go on when that was last tried; else empty
     * @param ownerKind the kind of process that last had it
     * @param cancelling whether it is to be cancelled, and has not ended yet
     * @param spent the sum of its lines of the ledger
     * @param version that of its workflow when it was started or last resumed; empty if that has none
     */
    public record Details(
            Map<String, String> labels,
            String key,
            List<Wait> waits,
            @Nullable Instant dueAt,
            String blockedBy,
            OwnerKind ownerKind,
            boolean cancelling,
            Usage spent,
            String version) {
        /** Those of a run that waits for nothing and has spent nothing. */
        public static Details of(Map<String, String> labels, String key, OwnerKind ownerKind, String version) {
            return new Details(labels, key, List.of(), null, "", ownerKind, false, Usage.NONE, version);
        }

        public Details spending(Usage total) {
            return new Details(labels, key, waits, dueAt, blockedBy, ownerKind, cancelling, total, version);
        }

        public Details blocked(String reason) {
            return new Details(labels, key, waits, dueAt, reason, ownerKind, cancelling, spent, version);
        }
    }

    public RunRecord with(Details other) {
        return new RunRecord(id, workflowName, directory, starter, status, startedAt, updatedAt, lastPath, end, other);
    }

    public boolean isDue(Instant now) {
        return details.dueAt() != null && !now.isBefore(details.dueAt());
    }

    /** Whether a person has to answer before all of it can go on. */
    public boolean awaitsAnswer() {
        return details.waits().stream().anyMatch(wait -> wait.kind() == Wait.Kind.APPROVAL);
    }

    /** Whether it waits for nothing but people's answers. */
    public boolean awaitsOnlyAnswers() {
        return details.waits().stream().allMatch(wait -> wait.kind() == Wait.Kind.APPROVAL);
    }

    /** What started a run, such as {@code cli}, and for whom. */
    public record Starter(String trigger, String user) {}

    /** How a run ended. */
    public record End(
            RunStatus status,
            int exitCode,
            @Nullable String result,
            @Nullable Cause cause,
            @Nullable String unmaskedResult) {
        /** As it is stored. */
        public End(RunStatus status, int exitCode, @Nullable String result, @Nullable Cause cause) {
            this(status, exitCode, result, cause, null);
        }
    }

    /** Why a run did not complete; {@code step} and {@code hint} may be empty. {@code thrown} is not stored. */
    public record Cause(
            ErrorCode code,
            String message,
            String step,
            String hint,
            @Nullable Throwable thrown) {}

    /** The run once its owner has let go of it. */
    public RunRecord stopped(RunStatus now, Instant at, @Nullable End end) {
        Details lasting = Details.of(details.labels(), details.key(), details.ownerKind(), details.version())
                .spending(details.spent());
        return new RunRecord(id, workflowName, directory, starter, now, startedAt, at, "", end, lasting);
    }

    /** From its first start to its last event, or to now while it runs. */
    public Duration duration() {
        return Duration.between(startedAt, status == RunStatus.RUNNING ? Instant.now() : updatedAt);
    }
}
