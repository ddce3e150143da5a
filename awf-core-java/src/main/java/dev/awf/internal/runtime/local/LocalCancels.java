package dev.awf.internal.runtime.local;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.RunErrors;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.RuntimeContext;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.steps.code.CurrentStep;
import java.util.concurrent.CompletableFuture;

/**
 * Takes a cancel to whoever has the run: a thread of this process, another process, or nobody. In the last two cases
 * {@link RunCanceller} sees it through.
 */
record LocalCancels(RuntimeContext context, LocalBackend backend, Journal journal, OwnedRuns owned) {
    /** See {@link RunService#requestCancel}. */
    void request(String id, String user) {
        if (backend.isUncommitted(id) && backend.runs().findExactly(id) == null) {
            throw new CodedException(
                    ErrorCode.RUN_NOT_FOUND,
                    "the start of run " + id + " has not been committed",
                    "roll its transaction back, or cancel the run after the commit");
        }
        ActiveRun own = owned.cancel(id, user);
        if (context.isClosed()) {
            return;
        }
        journal.requestCancel(id, user);
        if (own == null) {
            endIfUnowned(id, user);
        } else {
            // The run may have parked just before the request was stored.
            var unused = own.end().thenAccept(stopped -> {
                if (stopped.end() == null && !context.isClosed()) {
                    endIfUnowned(id, user);
                }
            });
        }
    }

    /** Ends a run whose key another has taken with {@code on_conflict: replace}. */
    void endReplaced(String id) {
        owned.passOnCancel(id);
        endIfUnowned(id, "");
    }

    /** Ends a run that is to be cancelled, unless a process has it. */
    private void endIfUnowned(String id, String user) {
        RunRecord run = backend.runs().findExactly(id);
        if (run != null && run.details().cancelling() && backend.isLeftToOthers(run)) {
            journal.makeDue(id);
            return;
        }
        try (Claim claim = run == null ? null : journal.claim(id)) {
            if (claim != null && claim.cancels().count() > 0) {
                RunRequest request = owned.withSecrets(claim.run(), backend.request(user));
                report(new RunCanceller(backend.runner(request), request).end(claim));
            }
        }
    }

    private void report(RunRecord stopped) {
        if (stopped.end() != null) {
            owned.forgetSecrets(stopped.id());
        }
        context.eventBus().onStopped(stopped);
    }

    /** See {@link RunService#cancel}. */
    void cancel(RunRecord run, RunRequest request) {
        ActiveRun own = owned.cancel(run.id(), request.user());
        journal.countCancel(run.id(), request.user());
        if (own != null) {
            owned.passOnCancel(run.id());
            if (!awaitFromStep(own)) {
                request(run.id(), request.user());
                return;
            }
            RunRecord stopped = own.end().exceptionally(leftInterrupted -> null).join();
            if (stopped != null && stopped.end() != null) {
                return;
            }
        }
        RunRecord ended = new RunCanceller(backend.runner(request), owned.withSecrets(run, request))
                .awaitEnd(run, () -> backend.isLeftToOthers(run));
        if (ended == null) {
            owned.forgetSecrets(run.id());
            return;
        }
        report(ended);
        if (ended.end() == null) {
            throw RunErrors.cleanupWaits(run);
        }
        if (ended.status() != RunStatus.CANCELLED) {
            throw RunErrors.finished(ended);
        }
    }

    /** False if the caller is a step that must not wait for the run: one of that run, or one that is itself to end. */
    private static boolean awaitFromStep(ActiveRun run) {
        CurrentStep caller = CurrentStep.OF_THREAD.get();
        if (caller != null && !caller.runId().equals(run.id())) {
            CompletableFuture<Boolean> over = run.end().handle((stopped, thrown) -> true);
            Cancellation.Registration giveUp = caller.cancellation().onCancel(() -> over.complete(false));
            try (giveUp) {
                return over.join();
            }
        }
        return caller == null;
    }
}
