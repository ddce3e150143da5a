package dev.awf.internal.run;

import dev.awf.internal.engine.Worker;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.output.Spool;
import dev.awf.internal.project.Places;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.Work;

/** Makes attempts at tasks on this machine. */
record LocalWorker(
        String runId,
        Registry registry,
        Places places,
        Spool spool,
        RunLog log,
        RunListener listener,
        StandIns standIns)
        implements Worker {
    @Override
    public StepResult attempt(Work work) {
        try (LocalCall call = new LocalCall(this, work)) {
            return standIns.attempt(call, registry.type(work.task().type()));
        }
    }

    @Override
    public boolean replaces(String path) {
        return standIns.replaces(path);
    }

    boolean watched() {
        return listener.wantsOutput();
    }
}
