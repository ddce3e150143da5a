package dev.awf.internal.runtime.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.interpreter.Scheduler;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.journal.history.VisitPaths;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads and timers of one execution. It tracks which threads are idle, since an execution may continue as new
 * only when all are.
 *
 * <p>A thread is idle in a wait that the next execution can enter again from a checkpoint: for an answer, a timer, a
 * retry or a signal, for a branch to end, or in a deferred attempt. A thread that waits for an activity is not idle.
 *
 * <p>Take a parallel with an approval and a build as its branches. Three threads are alive. The parent is idle in
 * {@link Forks#next}, and the approval in its question. The build waits for its activity, so {@code allIdleExcept(1)}
 * holds and the run is shown as running. Once the build's thread has ended and the parent waits again,
 * {@code allIdleExcept(0)} holds and the run is shown as waiting.
 */
final class WorkflowScheduler implements Scheduler {
    /** No item of a map starts beside this many threads. Every thread slows each workflow task down, and each replay. */
    static final int MAX_OPEN = 250;

    /** The threads that an execution may have in all, timeouts included. A worker has 10,000 for all its runs. */
    static final int MAX_THREADS = 4_000;

    /** Stops a run that needs more than {@link #MAX_THREADS}. No state can catch it. */
    static final class TooManyThreads extends RuntimeException {
        CodedException explained() {
            return new CodedException(
                    ErrorCode.NOT_PORTABLE,
                    "the run has more than " + MAX_THREADS + " items, branches and timeouts open at once, which is too"
                            + " many for Temporal",
                    "lower the 'max_concurrent' of its maps and parallels, and then " + Remedy.RESUME_RUN.text());
        }
    }

    private final WorkflowContext workflowContext;
    private final RunLog log;
    private final Runnable unwind;
    private final List<BooleanSupplier> idle = new ArrayList<>();
    /** The deadline of each open loop, parallel and call that has a timeout, in epoch milliseconds by path. */
    private final Map<String, Long> deadlines = new TreeMap<>();

    private final Map<String, Long> inherited = new HashMap<>();
    private @Nullable OpenWaits waits;
    private int alive;
    private int timers;
    private int deferred;
    private boolean abandoned;
    private boolean hasWarnedOfWidth;

    /**
     * {@code earlier} has the {@link #deadlines} of the previous execution. {@code unwind} cancels all of the run's
     * work, its clean-up too.
     */
    WorkflowScheduler(WorkflowContext workflowContext, Doc earlier, RunLog log, Runnable unwind) {
        this.workflowContext = workflowContext;
        this.log = log;
        this.unwind = unwind;
        earlier.fields().keySet().forEach(path -> inherited.put(path, earlier.whole(path)));
    }

    Map<String, Long> deadlines() {
        return new TreeMap<>(deadlines);
    }

    @Nullable
    Long enclosingDeadline(String path) {
        return VisitPaths.enclosingDeadline(path, deadlines);
    }

    /** Without this, a wait is a plain sleep, as in the histories from before {@link OpenWaits}. */
    void waitWith(OpenWaits open) {
        waits = open;
    }

    @Override
    public @Nullable Doc await(Wait wait, Cancellation cancellation) {
        return waits == null ? Scheduler.super.await(wait, cancellation) : waits.await(wait, cancellation);
    }

    @Override
    public boolean hasChange(String name) {
        return workflowContext.hasChange(name);
    }

    @Override
    public void abandon() {
        if (hasChange("abandon")) {
            abandoned = true;
            unwind.run();
        }
    }

    /** Whether AWF itself has failed, so that the threads unwind and record nothing. */
    boolean isAbandoned() {
        return abandoned;
    }

    /** Waits for the next execution, unless the condition holds first. */
    void deferUnless(BooleanSupplier condition) {
        deferred++;
        idleUntil(null, condition);
        deferred--;
    }

    /** Whether an attempt or a wait is deferred to the next execution. */
    boolean hasDeferred() {
        return deferred > 0;
    }

    private void checkThreads() {
        if (alive + timers >= MAX_THREADS && hasChange("thread-limit")) {
            throw new TooManyThreads();
        }
    }

    /** An item whose step could not be scheduled yet would only take a thread, and a place in a checkpoint. */
    private boolean hasRoom() {
        return alive < MAX_OPEN && alive - idle.size() <= ActivityDispatcher.MAX_IN_FLIGHT && !hasDeferred();
    }

    private void warnOfWidth() {
        if (alive >= MAX_OPEN && !hasWarnedOfWidth) {
            hasWarnedOfWidth = true;
            log.warn(
                    "a run on Temporal keeps about " + MAX_OPEN + " items open at once; the others start as those end");
        }
    }

    void start(Runnable work) {
        checkThreads();
        alive++;
        workflowContext.spawn(() -> {
            work.run();
            alive--;
        });
    }

    /**
     * Waits as an idle thread until the condition holds or the deadline passes. A null {@code deadline} never passes.
     */
    void idleUntil(@Nullable Instant deadline, BooleanSupplier until) {
        BooleanSupplier over = () -> until.getAsBoolean() || (deadline != null && !now().isBefore(deadline));
        idle.add(over);
        if (deadline == null) {
            workflowContext.await(over);
        } else {
            workflowContext.await(Duration.between(now(), deadline), over);
        }
        idle.remove(over);
    }

    /** Whether exactly this many threads are not idle, and no idle thread is about to wake. */
    boolean allIdleExcept(int threads) {
        return alive - idle.size() == threads && idle.stream().noneMatch(BooleanSupplier::getAsBoolean);
    }

    @Override
    public Instant now() {
        return workflowContext.now();
    }

    @Override
    public double random() {
        return workflowContext.random();
    }

    @Override
    public void sleep(Duration duration, Cancellation cancellation) {
        workflowContext.await(duration, cancellation::isCancelled);
    }

    @Override
    public Cancellation.Registration after(Duration delay, Runnable action) {
        Cancellation withdrawn = new Cancellation();
        if (delay.toMillis() <= 0) {
            action.run();
            return withdrawn::cancel;
        }
        checkThreads();
        timers++;
        workflowContext.spawn(() -> {
            sleep(delay, withdrawn);
            timers--;
            if (!withdrawn.isCancelled()) {
                action.run();
            }
        });
        return withdrawn::cancel;
    }

    @Override
    public Cancellation.Registration limit(String path, Duration time, Runnable action) {
        long now = now().toEpochMilli();
        long deadline = requireNonNullElse(inherited.remove(path), now + time.toMillis());
        deadlines.put(path, deadline);
        Cancellation.Registration timer = after(Duration.ofMillis(deadline - now), action);
        return () -> {
            deadlines.remove(path);
            timer.close();
        };
    }

    @Override
    public Forks forks() {
        Deque<Supplier<Integer>> ended = new ArrayDeque<>();
        return new Forks() {
            @Override
            public void start(int id, Runnable work) {
                WorkflowScheduler.this.start(() -> {
                    try {
                        work.run();
                        ended.add(() -> id);
                    } catch (RuntimeException e) {
                        ended.add(() -> {
                            throw e;
                        });
                    }
                });
            }

            @Override
            public boolean awaitRoom() {
                if (ended.isEmpty() && !hasRoom()) {
                    warnOfWidth();
                    idleUntil(null, () -> !ended.isEmpty() || hasRoom());
                }
                return ended.isEmpty();
            }

            @Override
            public int next() {
                idleUntil(null, () -> !ended.isEmpty());
                return ended.remove().get();
            }
        };
    }
}
