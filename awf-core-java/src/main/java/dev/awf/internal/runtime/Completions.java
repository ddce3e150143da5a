package dev.awf.internal.runtime;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.runtime.events.EventBus;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Those who await the very end of runs, whatever these wait for and wherever they go on. Safe for any thread. */
final class Completions implements EventBus.Tap {
    /** A cluster does not tell of changes, so it is asked this often. */
    private static final Duration POLL = Duration.ofMillis(500);

    private final AwaitedRuns awaited;
    private volatile boolean closed;
    private long lookedAt = System.nanoTime();

    Completions(Supplier<RunStore> store) {
        awaited = new AwaitedRuns(store, run -> run.end() != null);
    }

    CompletableFuture<RunRecord> of(String id) {
        CompletableFuture<RunRecord> end = awaited.add(id);
        try {
            if (closed) {
                close();
            } else {
                awaited.look(id);
            }
        } catch (CodedException | IllegalStateException unreadable) {
            // A later look, or the close, settles it.
        }
        return end;
    }

    /** For one thread. {@code changed}: has another process stored anything? */
    void maintain(boolean changed) {
        if (changed || System.nanoTime() - lookedAt > POLL.toNanos()) {
            lookedAt = System.nanoTime();
            awaited.lookAtAll();
        }
    }

    /** Fails those that are left, since this process will learn no more of their runs. */
    void close() {
        closed = true;
        for (String id : awaited.ids()) {
            awaited.fail(
                    id,
                    new CodedException(
                            ErrorCode.RUN_ACTIVE,
                            "this Awf was closed before run " + id + " ended",
                            "the run is still stored; attach to it in another"));
        }
    }

    @Override
    public void onEvent(String runId, Event event) {}

    @Override
    public void onStopped(RunRecord run) {
        awaited.offer(run);
    }
}
