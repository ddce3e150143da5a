package dev.awf.internal.interpreter;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.journal.Wait;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Time, chance and concurrency. */
public interface Scheduler {
    Instant now();

    /** From 0 up to 1. */
    double random();

    /** Waits, but no longer than until a cancel. */
    void sleep(Duration duration, Cancellation cancellation);

    /**
     * Waits until a timer or a retry is due or a signal has come, but no longer than until a cancel. This may outlast
     * the process: the run is then suspended, and a later execution comes back with the same wait.
     *
     * @return what {@code RunLog.signalTaken} gave, if it has taken a signal
     */
    default @Nullable Doc await(Wait wait, Cancellation cancellation) {
        Instant until = wait.until();
        sleep(until == null ? Duration.ofDays(36_500) : Duration.between(now(), until), cancellation);
        return null;
    }

    /** In a run that is being handed over, keeps a visit from its work until it is cancelled. Says whether it did. */
    default boolean holdVisit(Cancellation cancellation) {
        return false;
    }

    /** Fires what fell due while the run was suspended, as real work is about to start. Says whether anything had. */
    default boolean catchUp() {
        return false;
    }

    /** Whether its clock jumps ahead of the machine's, so that no wait for a time is worth suspending a run for. */
    default boolean skipsTime() {
        return false;
    }

    /**
     * Says that the calling thread waits for a signal or an answer, until a cancel or the close. A clock that skips
     * time may jump meanwhile.
     */
    default Cancellation.Registration waitingElsewhere(Cancellation cancellation) {
        return () -> {};
    }

    /** Whether a change in the interpreter applies. It is false where a history from before that change is replayed. */
    default boolean hasChange(String name) {
        return true;
    }

    /** Stops all of the run's work as a kill would, with no clean-up or record of that. For when AWF itself has failed. */
    default void abandon() {}

    /** Runs {@code action} after {@code delay}, unless it is withdrawn first. */
    Cancellation.Registration after(Duration delay, Runnable action);

    /** As {@link #after}, for the time of the visit at {@code path}, part of which an earlier execution may have used. */
    default Cancellation.Registration limit(String path, Duration time, Runnable action) {
        return after(time, action);
    }

    Forks forks();

    /** Work that runs side by side. For the one thread that made it. */
    interface Forks {
        void start(int id, Runnable work);

        /** Waits until there is room for more work, which then may start; false if one that is running ends first. */
        default boolean awaitRoom() {
            return true;
        }

        /** Waits for the next to end and gives its id, or throws what it threw. */
        int next();

        /** To be called once all have ended. */
        default void close() {}
    }
}
