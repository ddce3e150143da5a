package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.interpreter.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * A clock for one execution in a test. It jumps to the next timer whenever every thread of the run is waiting for one.
 * While any thread does real work, timers run in real time, so a real step that hangs still times out. Only the
 * jumps move {@link #now}, which makes every wait exactly as long as it is written.
 */
public final class VirtualScheduler implements Scheduler {
    private final ThreadScheduler real = new ThreadScheduler();

    /** Its lock guards {@link #timers} too. */
    private final Mutex lock = new Mutex();

    private final IdleDetector activity = new IdleDetector(lock, this::jump);

    private final List<PendingTimer> timers = new ArrayList<>();
    private final Instant start = Instant.ofEpochMilli(System.currentTimeMillis());
    private volatile Duration skipped = Duration.ZERO;

    /** Not a record: two timers with the same time and action are still two. */
    private static final class PendingTimer {
        final Duration due;
        final Runnable action;

        PendingTimer(Duration due, Runnable action) {
            this.due = due;
            this.action = action;
        }
    }

    /** The sum of the jumps so far. */
    public Duration skipped() {
        return skipped;
    }

    @Override
    public Instant now() {
        return start.plus(skipped);
    }

    @Override
    public boolean skipsTime() {
        return true;
    }

    /** The middle of the range, so that jitter makes no test differ between runs. */
    @Override
    public double random() {
        return 0.5;
    }

    @Override
    public Cancellation.Registration after(Duration delay, Runnable action) {
        PendingTimer timer;
        lock.lock();
        try {
            timer = new PendingTimer(skipped.plus(delay), action);
            timers.add(timer);
        } finally {
            lock.unlock();
        }
        Cancellation.Registration inRealTime = real.after(delay, () -> fire(timer));
        return () -> {
            inRealTime.close();
            withdraw(timer);
        };
    }

    @Override
    public void sleep(Duration duration, Cancellation cancellation) {
        IdleDetector.Waiter waiter = activity.new Waiter();
        Cancellation.Registration timer = after(duration, waiter::wake);
        Cancellation.Registration onCancel = cancellation.onCancel(waiter::wake);
        try (timer;
                onCancel) {
            waiter.await(Duration.ZERO);
        }
    }

    @Override
    public Cancellation.Registration waitingElsewhere(Cancellation cancellation) {
        IdleDetector.Waiter waiter = activity.new Waiter();
        Cancellation.Registration onCancel = cancellation.onCancel(waiter::wake);
        waiter.startResting();
        return () -> {
            onCancel.close();
            waiter.wake();
        };
    }

    @Override
    public Forks forks() {
        return activity.counting(real.forks());
    }

    private boolean jump() {
        if (timers.isEmpty()) {
            return false;
        }
        PendingTimer next = Collections.min(timers, Comparator.comparing(timer -> timer.due));
        skipped = next.due.compareTo(skipped) > 0 ? next.due : skipped;
        fire(next);
        return true;
    }

    private void fire(PendingTimer timer) {
        if (withdraw(timer)) {
            timer.action.run();
        }
    }

    private boolean withdraw(PendingTimer timer) {
        lock.lock();
        try {
            return timers.remove(timer);
        } finally {
            lock.unlock();
        }
    }
}
