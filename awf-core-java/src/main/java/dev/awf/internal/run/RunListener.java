package dev.awf.internal.run;

import dev.awf.internal.journal.Event;
import java.util.List;

/** Watches a run, on a thread of its own. Text in events of the stored kinds is sealed; see {@link Secrets#show}. */
public interface RunListener {
    /** Some events, in order. They come in batches, so that a fast run is not held up by printing. */
    void onEvents(List<Event> events);

    /** Whether to be sent steps' output as it comes. */
    boolean wantsOutput();
}
