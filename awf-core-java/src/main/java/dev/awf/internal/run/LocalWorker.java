package dev.awf.internal.run;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.history.RunLog;
import dev.awf.internal.output.Spool;
import dev.awf.internal.project.Places;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.Work;
import java.util.function.Function;

/**
 * Makes attempts at tasks on this machine.
 *
 * @param watched whether the run's listener wants output as it comes
 */
record LocalWorker(String runId, Registry registry, Places places, Spool spool, RunLog log, boolean watched)
        implements Function<Work, StepResult> {

    @Override
    public StepResult apply(Work work) {
        try (LocalCall call = new LocalCall(this, work)) {
            return requireNonNull(registry.type(work.task().type())).run(call);
        }
    }
}
