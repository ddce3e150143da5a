package dev.awf.internal.run;

import dev.awf.internal.concurrent.Cancellation;
import java.util.concurrent.atomic.AtomicInteger;

/** Stops a run from outside, as a signal handler does. Safe for any thread. */
public final class StopSwitch {
    /** What a shell reports for Ctrl+C. */
    public static final int INTERRUPTED = 130;

    final Cancellation run = new Cancellation();
    final Cancellation hooks = new Cancellation();
    private final AtomicInteger exitCode = new AtomicInteger();

    /** Cancels the run, which then exits with this code. A second call also ends its {@code workflow_cancel} hooks. */
    public void stop(int code) {
        (exitCode.compareAndSet(0, code) ? run : hooks).cancel();
    }

    /** As {@link #stop}, for a request that is repeated until it is seen, and so never counts as a second. */
    void cancel() {
        exitCode.compareAndSet(0, INTERRUPTED);
        run.cancel();
    }

    int exitCode() {
        return exitCode.get();
    }
}
