package dev.awf.internal.runtime.executor;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.RunThreads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.value.Interruption;
import dev.awf.internal.interpreter.StepExecutor;
import dev.awf.internal.journal.Remark;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.PinnedFiles;
import dev.awf.internal.language.template.Scope;
import dev.awf.internal.runtime.request.RunListener;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.spi.StateReads;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.TaskAttempt;
import dev.awf.internal.spi.Usage;
import dev.awf.internal.steps.code.CodeStep;
import java.nio.file.Path;
import java.util.function.Predicate;

/** Makes attempts at tasks on this machine. */
public record LocalStepExecutor(
        Registry registry,
        Catalog catalog,
        AuditLog audit,
        Directories dirs,
        Path storage,
        Spool spool,
        RunLog log,
        RunListener listener,
        StepStubs stubs,
        QuestionAsker asking,
        PinnedFiles pins,
        History history,
        RunStore store,
        ExecutionResources shared)
        implements StepExecutor {
    @Override
    public boolean takesTurns(Action.Task task) {
        StepType type = registry.type(task.type());
        return type != null && type.takesTurns(task.settings());
    }

    @Override
    public boolean awaitTurn(TaskAttempt work, StepResult soFar) {
        try (LocalStepCall call = new LocalStepCall(this, work)) {
            return requireNonNull(registry.type(work.task().type())).awaitTurn(soFar, call);
        }
    }

    @Override
    public StepResult attempt(TaskAttempt work) {
        // Many step types block inside monitors. A function's attempt does not, and is the one that comes in thousands.
        if (RunThreads.pinsInMonitors() && !work.task().type().equals(CodeStep.TYPE)) {
            return RunThreads.onPlatformThread(
                    "awf-step",
                    () -> Interruption.by(work.cancellation(), () -> attemptHere(work), () -> StepResult.CANCELLED));
        }
        return attemptHere(work);
    }

    private StepResult attemptHere(TaskAttempt work) {
        try (LocalStepCall call = new LocalStepCall(this, work)) {
            try {
                StepResult result = call.leaveSandbox(
                        stubs.attempt(call, registry.type(work.task().type())));
                call.endSpan(result);
                if (result.failure() != null || work.cancellation().isTimedOut()) {
                    keepCommand(work);
                }
                return result;
            } catch (CodedException e) {
                call.endSpan(StepResult.failed(Failure.of(e, work.state())));
                throw e;
            }
        }
    }

    /** Only a failure's is kept, as rendering and storing every command would slow all steps. */
    private void keepCommand(TaskAttempt work) {
        StepType type = registry.type(work.task().type());
        if (type == null || work.hook() || !work.task().type().equals(Hook.STEP_TYPE)) {
            return;
        }
        Scope masked = new MaskedScope(work.scope(), spool.secrets());
        try (LocalStepCall call = new LocalStepCall(this, work.reading(masked))) {
            log.remark(Remark.COMMAND, work.path(), type.preview(call));
        } catch (CodedException e) {
            log.detail(State.label(work.state()) + ": its command is not kept: " + e.getMessage());
        }
    }

    @Override
    public Usage spentWithin(String path) {
        return history.spentWithin(path);
    }

    @Override
    public boolean replaces(String path) {
        return stubs.replaces(path);
    }

    @Override
    public boolean skipsWorktrees() {
        return stubs.skipsWorktrees();
    }

    @Override
    public Predicate<String> reads(Action.Task task) {
        return StateReads.of(task, registry);
    }
}
