package dev.awf.internal.base.concurrent;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Daemon threads, and waits that an interrupt does not cut short. */
public final class Threads {
    /** A wait that an interrupt would end. */
    public interface Wait<T> {
        T get() throws InterruptedException;
    }

    private Threads() {}

    /**
     * A daemon thread that inherits no thread-local, since the thread that creates it may be working for another
     * caller.
     */
    public static Thread daemon(String name, Runnable work) {
        return daemon(name, 0, work);
    }

    /** With {@code stackBytes} 0, the stack has the JVM's usual size. */
    static Thread daemon(String name, long stackBytes, Runnable work) {
        Thread thread = new Thread(null, work, name, stackBytes, false);
        thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
        thread.setDaemon(true);
        return thread;
    }

    public static Thread start(String name, Runnable work) {
        Thread thread = daemon(name, work);
        thread.start();
        return thread;
    }

    /** Work stops through a {@link Cancellation}, which also ends its processes; an interrupt is only passed on. */
    public static <T> T uninterrupted(Wait<T> wait) {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return wait.get();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Whether the latch opened within the time. */
    public static boolean await(CountDownLatch latch, Duration time) {
        return uninterrupted(() -> latch.await(time.toNanos(), TimeUnit.NANOSECONDS));
    }

    /** For a computation on a thread of its own, whose owner interrupts it to say that the result is not wanted. */
    public static void stopIfInterrupted() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException();
        }
    }

    /** Sleeps without allocating, and so works while the heap is full. */
    public static void pause(long millis) {
        boolean interrupted = Thread.interrupted();
        long end = System.nanoTime() + millis * 1_000_000;
        for (long left = end - System.nanoTime(); left > 0; left = end - System.nanoTime()) {
            LockSupport.parkNanos(left);
            interrupted |= Thread.interrupted();
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    public static void join(Thread thread) {
        uninterrupted(() -> {
            thread.join();
            return thread;
        });
    }

    /** The result of work on another thread, which throws here the unchecked exception that it threw there. */
    public static <T> T result(CompletableFuture<T> work) {
        try {
            return work.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
