package dev.awf.internal.base.concurrent;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * The threads of runs, of their branches and of a program's functions. Each is new, inherits no thread-local and
 * serves one run. From JDK 21 on they are virtual, unless the property {@code awf.virtualThreads} is false.
 */
public final class RunThreads {
    private static final int FIRST_JDK_WITH_VIRTUAL = 21;
    private static final int FIRST_JDK_WITHOUT_PINNING = 24;

    /** Each level of nested states takes up to 10 KiB of it. Only the part that is used takes memory. */
    private static final long STACK_BYTES = 4 << 20;

    private static final @Nullable Virtual VIRTUAL = !"false".equals(System.getProperty("awf.virtualThreads"))
                    && Runtime.version().feature() >= FIRST_JDK_WITH_VIRTUAL
            ? Virtual.find()
            : null;

    /** The run that the thread has called a function for: empty for none yet, and null on any other kind of thread. */
    private static final ThreadLocal<@Nullable String> SERVED = new ThreadLocal<>();

    /** JDK 21's API, which code that is compiled for 17 can reach only by reflection. */
    private record Virtual(ThreadFactory factory, Method isVirtual) {
        static Virtual find() {
            try {
                Class<?> type = Class.forName("java.lang.Thread$Builder");
                Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
                type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
                return new Virtual(
                        (ThreadFactory) type.getMethod("factory").invoke(builder), Thread.class.getMethod("isVirtual"));
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("this JDK lacks the API of virtual threads", e);
            }
        }

        boolean isCurrent() {
            try {
                return (Boolean) isVirtual.invoke(Thread.currentThread());
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("this JDK lacks the API of virtual threads", e);
            }
        }
    }

    private RunThreads() {}

    public static Thread unstarted(String name, Runnable work) {
        Runnable mark = () -> SERVED.set(""); // Made here, since the new thread must not fail before its work.
        Runnable marked = () -> {
            Heap.untilDone(mark);
            work.run();
        };
        if (VIRTUAL == null) {
            return Threads.daemon(name, STACK_BYTES, marked);
        }
        Thread thread = VIRTUAL.factory().newThread(marked);
        thread.setName(name);
        thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
        return thread;
    }

    public static void start(String name, Runnable work) {
        unstarted(name, work).start();
    }

    /**
     * Keeps the current thread for this run's functions, if it can. A pool's or a caller's thread cannot be kept, since it
     * has thread-locals from other work and would take this run's along.
     */
    public static boolean reserveFor(String runId) {
        String served = SERVED.get();
        if (served != null && served.isEmpty()) {
            SERVED.set(runId);
            return true;
        }
        return runId.equals(served);
    }

    /** Whether the current thread would keep its carrier if it blocked inside {@code synchronized}. */
    public static boolean pinsInMonitors() {
        return VIRTUAL != null && Runtime.version().feature() < FIRST_JDK_WITHOUT_PINNING && VIRTUAL.isCurrent();
    }

    /** Whether the current thread is virtual, so that a long native call on it would keep other runs from a carrier. */
    public static boolean isVirtual() {
        return VIRTUAL != null && VIRTUAL.isCurrent();
    }

    /** Work that may throw one checked exception. */
    public interface Work<T, E extends Exception> {
        T run() throws E;
    }

    /** Does the work on a new platform thread, and gives or throws what it does. */
    @SuppressWarnings("unchecked") // The work can throw no other checked exception.
    public static <T, E extends Exception> T onPlatformThread(String name, Work<T, E> work) throws E {
        FutureTask<T> task = new FutureTask<>(work::run);
        Threads.join(Threads.start(name, task));
        try {
            return task.get();
        } catch (InterruptedException e) {
            throw new IllegalStateException("a task that has ended is not waited for", e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (E) requireNonNull(e.getCause());
        }
    }
}
