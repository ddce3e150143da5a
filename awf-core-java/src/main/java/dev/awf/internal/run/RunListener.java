package dev.awf.internal.run;

import dev.awf.internal.journal.Event;
import dev.awf.internal.secret.Secrets;

/** Watches runs, on their own threads, so it must not take long. */
public interface RunListener {
    RunListener NONE = (runId, event) -> {};

    /** Text in events of the stored kinds is sealed; see {@link Secrets#show}. */
    void onEvent(String runId, Event event);

    /** More of the run can now be read from the journal. */
    default void onStored(String runId) {}

    /** Whether to be sent all of steps' output as it comes. */
    default boolean wantsOutput() {
        return false;
    }
}
