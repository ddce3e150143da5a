package dev.awf.internal.run;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.engine.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The real clock, and a thread for each branch. */
public final class ThreadScheduler implements Scheduler {
    @Override
    public Instant now() {
        return Instant.now();
    }

    @Override
    public double random() {
        return ThreadLocalRandom.current().nextDouble();
    }

    @Override
    public void sleep(Duration duration, Cancellation cancellation) {
        CountDownLatch cancelled = new CountDownLatch(1);
        Cancellation.Registration wake = cancellation.onCancel(cancelled::countDown);
        try (wake) {
            Threads.await(cancelled, duration);
        }
    }

    @Override
    public Cancellation.Registration after(Duration delay, Runnable action) {
        ScheduledFuture<?> scheduled = Timer.EXECUTOR.schedule(action, delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public Forks forks() {
        return new Branches();
    }

    private static final class Timer {
        static final ScheduledThreadPoolExecutor EXECUTOR = Threads.timer("awf-timer");
    }

    private static final class Branches implements Forks {
        private record Ended(int id, @Nullable Throwable thrown) {}

        private final BlockingQueue<Ended> ended = new LinkedBlockingQueue<>();

        @Override
        public void start(int id, Runnable work) {
            Thread thread = Threads.daemon("awf-branch-" + id, () -> {
                work.run();
                ended.add(new Ended(id, null));
            });
            thread.setUncaughtExceptionHandler((dying, thrown) -> ended.add(new Ended(id, thrown)));
            thread.start();
        }

        @Override
        public int next() {
            Ended next = Threads.uninterrupted(ended::take);
            if (next.thrown() != null) {
                throw next.thrown() instanceof RuntimeException known
                        ? known
                        : new IllegalStateException(next.thrown());
            }
            return next.id();
        }
    }
}
