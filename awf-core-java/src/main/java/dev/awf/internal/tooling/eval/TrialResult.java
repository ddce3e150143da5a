package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.spi.Usage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What has come of one run of an eval. Its texts are masked.
 *
 * @param run as it stopped; null if it could not be started
 * @param reason why it has not passed; empty if it has
 * @param unpricedCalls the model calls whose cost is not known, and so is missing from the run's
 */
public record TrialResult(EvalPlan.Trial trial, @Nullable RunRecord run, String reason, long unpricedCalls) {
    static TrialResult notStarted(EvalPlan.Trial trial, String why) {
        return new TrialResult(trial, null, "not started: " + why, 0);
    }

    public boolean passed() {
        return reason.isEmpty();
    }

    public boolean isLeftWaiting() {
        return run != null && run.status() == RunStatus.WAITING;
    }

    /** Whether a signal to the eval has ended it, which says nothing of its variant. */
    boolean wasCutShort(boolean evalStopped) {
        return evalStopped && run != null && run.status() == RunStatus.CANCELLED;
    }

    Usage spent() {
        return run == null ? Usage.NONE : run.details().spent();
    }

    public Map<String, @Nullable Object> toData() {
        return new DocBuilder()
                .put("file", trial.of().position().source().name())
                .put("line", trial.of().position().line())
                .put("variant", trial.variant().shown())
                .put("run_id", run == null ? null : run.id())
                .put("status", run == null ? "not_started" : run.status().label())
                .put("reason", reason)
                .build();
    }
}
