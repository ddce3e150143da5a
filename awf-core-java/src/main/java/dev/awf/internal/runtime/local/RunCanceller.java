package dev.awf.internal.runtime.local;

import dev.awf.input.InputValidationException;
import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.value.Durations;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.runtime.RunErrors;
import dev.awf.internal.runtime.executor.OrphanCleanup;
import dev.awf.internal.runtime.executor.PinnedWorkflows;
import dev.awf.internal.runtime.executor.RunEnds;
import dev.awf.internal.runtime.request.RunRequest;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Cancels a run of any process. If it has no owner, its clean-up and cancel hook run here, on its pinned definition. */
record RunCanceller(LocalRunner runner, RunRequest request) {
    private static final int POLL_MILLIS = 25;

    /**
     * Returns once the run's processes are gone. The request to cancel it must have been stored.
     *
     * @param leftToOthers whether only another process has the workflow that cleans up
     * @return the run, if it is this process that has ended it
     * @throws CodedException if it has completed or failed, or does not end in time
     */
    @Nullable
    RunRecord awaitEnd(RunRecord run, BooleanSupplier leftToOthers) {
        long began = System.nanoTime();
        boolean told = false;
        while (true) {
            boolean elsewhere = leftToOthers.getAsBoolean() && !hasEnded(run);
            if (elsewhere && !told) {
                runner.journal().makeDue(run.id());
                told = true;
            }
            try (Claim claim = elsewhere ? null : runner.journal().claim(run.id())) {
                if (claim != null) {
                    return claim.run().status() == RunStatus.CANCELLED ? null : end(claim);
                }
            }
            if (System.nanoTime() - began > request.cancelWait().toNanos()) {
                throw new CodedException(
                        ErrorCode.RUN_ACTIVE,
                        "run " + run.id() + " is to be cancelled, but its process has not ended it within "
                                + Durations.format(request.cancelWait()),
                        "the request stays; a second cancel stops its clean-up; if that process was stopped, as by Ctrl+Z, continue or end it");
            }
            Threads.pause(POLL_MILLIS);
        }
    }

    private boolean hasEnded(RunRecord run) {
        RunRecord now = runner.journal().findById(run.id());
        return now == null || now.end() != null;
    }

    /** Gives the run as this leaves it, which is waiting if its clean-up is. */
    RunRecord end(Claim claim) {
        RunRecord run = claim.run();
        if (run.status().hasEnded()) {
            throw RunErrors.finished(run);
        }
        Claim.Cancels cancels = claim.cancels();
        request.stop().cancel(cancels.count() == 0 ? request.user() : cancels.by(), cancels.count());
        CompactHistory read = CompactHistory.read(runner.journal(), run.id());
        if (run.status() != RunStatus.WAITING) {
            EventCodec codec = runner.codec(run.id(), RunInputs.NONE);
            OrphanCleanup.of(run.id(), read.history())
                    .clear(
                            runner.loader().in(run.directory()).catalog().dirs(),
                            runner.journal().storage(),
                            warning -> LocalExecution.log(claim, codec, request.listener())
                                    .warn(warning));
        }
        RunContinuer.Prepared next;
        try {
            next = new RunContinuer(runner, request).prepare(run, RunContinuer.kindOf(run), read);
        } catch (CodedException | InputValidationException e) {
            return endBare(claim, String.valueOf(e.getMessage()));
        }
        // Being cancelled already, the interpreter only replays what has finished and then cleans up.
        next.ready().history().makeSeamless();
        request.queued(true);
        claim.pin(next.ready().pins().unstored());
        return new LocalExecution(next.runner(), claim, next.ready(), request).run();
    }

    /** For a run that cannot be interpreted here. It takes a second cancel to give up its clean-up. */
    private RunRecord endBare(Claim claim, String why) {
        RunRecord run = claim.run();
        History history = CompactHistory.read(runner.journal(), run.id()).history(); // The first may be rewound.
        WorkflowModel workflow = pinnedOrNull(run, history);
        boolean hasCleanup = !history.pendingCompensations().isEmpty()
                || (workflow != null
                        && !workflow.finalStates().isEmpty()
                        && !history.visits().isEmpty());
        if (hasCleanup && !request.stop().isInsistent()) {
            runner.journal().block(run.id(), why);
            throw new CodedException(
                    ErrorCode.RUN_CONFLICT,
                    "run " + run.id() + " is to be cancelled, but its clean-up cannot run: " + why,
                    "a resume that mends this cleans up and ends the run; a second cancel ends it with no clean-up");
        }
        EventCodec codec = runner.codec(run.id(), RunInputs.NONE);
        RunLog log = LocalExecution.log(claim, codec, request.listener());
        if (hasCleanup) {
            log.warn("no clean-up was run: " + why);
        }
        if (workflow == null || !workflow.hooks(WorkflowModel.Moment.CANCEL).isEmpty()) {
            log.warn("no workflow_cancel hook was run: " + why);
        }
        RunRecord.End end = RunEnds.cancelled(request.stop().exitCode());
        return run.stopped(end.status(), log.ended(end, "", request.stop().by()), end);
    }

    private @Nullable WorkflowModel pinnedOrNull(RunRecord run, History history) {
        try {
            return new PinnedWorkflows(
                            runner.loader().in(run.directory()),
                            runner.journal().pins(run.id()))
                    .load(history.origin())
                    .workflow();
        } catch (CodedException unreadable) {
            return null;
        }
    }
}
