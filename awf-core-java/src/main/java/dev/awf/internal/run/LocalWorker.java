package dev.awf.internal.run;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.engine.Worker;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.history.History;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.model.Action;
import dev.awf.internal.output.Spool;
import dev.awf.internal.project.Catalog;
import dev.awf.internal.project.Pins;
import dev.awf.internal.project.Places;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StepType;
import dev.awf.internal.step.Work;
import java.nio.file.Path;

/** Makes attempts at tasks on this machine. */
public record LocalWorker(
        Registry registry,
        Catalog catalog,
        AuditLog audit,
        Places places,
        Path storage,
        Spool spool,
        RunLog log,
        RunListener listener,
        StandIns standIns,
        Asker asking,
        Pins pins,
        History history,
        Shared shared)
        implements Worker {
    @Override
    public boolean takesTurns(Action.Task task) {
        StepType type = registry.type(task.type());
        return type != null && type.takesTurns(task.settings());
    }

    @Override
    public boolean awaitTurn(Work work, StepResult soFar) {
        try (LocalCall call = new LocalCall(this, work)) {
            return requireNonNull(registry.type(work.task().type())).awaitTurn(soFar, call);
        }
    }

    @Override
    public StepResult attempt(Work work) {
        try (LocalCall call = new LocalCall(this, work)) {
            try {
                StepResult result =
                        standIns.attempt(call, registry.type(work.task().type()));
                call.endSpan(result);
                return result;
            } catch (CodedException e) {
                call.endSpan(StepResult.failed(Failure.of(e, work.state())));
                throw e;
            }
        }
    }

    @Override
    public boolean replaces(String path) {
        return standIns.replaces(path);
    }
}
