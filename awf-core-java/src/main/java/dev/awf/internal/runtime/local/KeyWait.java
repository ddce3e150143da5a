package dev.awf.internal.runtime.local;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.runtime.request.RunRequest;
import java.util.List;
import java.util.function.Consumer;

/** Keeps a run back until it holds its concurrency key. */
record KeyWait(LocalRunner runner, Claim claim, RunRequest request, RunLog log, Consumer<String> endReplaced) {
    private static final int POLL_MILLIS = 100;
    private static final int POLLS_PER_REPLACING = 20;

    /**
     * Says whether the run holds its key. It waits only in the foreground, and no longer than until the run is stopped.
     *
     * @param lookForCancel stops the run if another process has asked for that
     */
    boolean await(boolean replaces, Runnable lookForCancel) {
        String told = "";
        for (int polls = 0; claim.blockingHolder() != null; polls++) {
            lookForCancel.run();
            if (request.stop().isStopped()) {
                return false;
            }
            if (replaces && polls % POLLS_PER_REPLACING == 0) {
                replaceEarlier();
            }
            String holder = claim.blockingHolder();
            if (holder != null) {
                if (!holder.equals(told)) {
                    log.warn("queued behind run " + holder + ", which holds its key");
                    told = holder;
                }
                if (request.waiting() != RunRequest.Waiting.IN_FOREGROUND) {
                    return false;
                }
                Threads.pause(POLL_MILLIS);
            }
        }
        return true;
    }

    /** The holder comes last, so that none of the queued ones gets to hold the key. */
    private void replaceEarlier() {
        RunRecord run = runner.journal().requireById(claim.runId());
        List<String> queue =
                runner.journal().keyQueue(run.directory(), run.details().key(), Integer.MAX_VALUE);
        for (int i = queue.indexOf(run.id()) - 1; i >= 0; i--) {
            try {
                endReplaced.accept(queue.get(i));
            } catch (CodedException e) {
                log.warn("run " + queue.get(i) + " could not be replaced: " + e.getMessage());
            }
        }
    }
}
