package dev.awf.step;

/** One attempt at a code step or an {@link Operation}. AWF implements this; programs do not. */
public interface Attempt {
    String runId();

    /** Names this visit within its run, such as {@code each[2]/charge}. */
    String path();

    /**
     * The same for every attempt at this visit, across resumes too. A step that was in flight at a crash runs again,
     * so give this to any service that must not act twice.
     */
    String idempotencyKey();

    /** Whether the run was cancelled or the time is up. The thread is interrupted as well. */
    boolean isCancelled();

    /** Sends a message, with secrets masked, to the run's listeners. */
    void log(String message);
}
