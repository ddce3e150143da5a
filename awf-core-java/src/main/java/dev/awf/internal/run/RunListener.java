package dev.awf.internal.run;

import dev.awf.internal.journal.Event;
import dev.awf.internal.secret.Secrets;

/** Watches runs. Text in events of the stored kinds is sealed; see {@link Secrets#show}. */
public interface RunListener {
    /** Called on the run's own threads, so it must not take long. */
    void onEvent(String runId, Event event);

    /** Whether to be sent steps' output as it comes. */
    boolean wantsOutput();
}
