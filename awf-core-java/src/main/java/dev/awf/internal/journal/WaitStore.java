package dev.awf.internal.journal;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the waiting and queued runs wait for, and when they are due. */
public interface WaitStore {
    /**
     * Stores a signal, whose data is sealed, and makes a run that waits for it due. False if it repeats an id.
     *
     * @throws CodedException with {@code RUN_FINISHED} or {@code SIGNAL_BACKLOG}
     */
    boolean signal(String id, Signal signal);

    /** The ids of the run that holds a key and of those that are queued for it, in order; at most {@code limit}. */
    List<String> keyQueue(Path project, String key, int limit);

    /**
     * The ids of the waiting and queued runs whose time has come, earliest first.
     *
     * @param project null for any
     * @param ownerKind null for any
     */
    List<String> due(Instant now, @Nullable Path project, @Nullable OwnerKind ownerKind);

    /** Has a waiting or queued run woken at once. */
    void makeDue(String id);

    /** Records why an unfinished run cannot go on, until it next does. */
    void block(String id, String why);
}
