package dev.awf.internal.journal;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The runs of one storage directory. Many threads and processes may share it. */
public interface Journal extends AutoCloseable {
    /**
     * Stores a new run with its first event, already claimed.
     *
     * @param ranAs the name or path that the workflow was given by
     */
    Claim create(RunRecord run, String ranAs, Event started);

    /** Takes ownership of a run, changing nothing yet; null if a live process owns it. */
    @Nullable
    Claim claim(String id);

    List<RunRecord> find(RunQuery query);

    /** Hands over every stored event of the run, in order. */
    void read(String id, Consumer<Event> reader);

    /** Up to {@code limit} of the numbered events that follow the one numbered {@code seq}. */
    List<Numbered> readAfter(String id, long seq, int limit);

    /** Asks the run's owner to cancel it. */
    void requestCancel(String id);

    /** Where the run's large output goes. */
    Path folder(String id);

    @Override
    void close();

    /** An event that everyone may see, with its number in its run. */
    record Numbered(long seq, Event event) {}

    /** The sole right to write to one run, until it is closed or the process dies. */
    interface Claim extends AutoCloseable {
        /** The run as it was when it was claimed. */
        RunRecord run();

        /** Returns once the event would survive a kill. Parallel branches may call this at the same time. */
        void append(Event event);

        /** Lets the event share the commit of the next append, or of a {@link #flush}, whichever comes first. */
        void appendWithNext(Event event);

        void flush();

        /** Appends the event and, in the same commit, marks the run as running or, given an end, as ended. */
        void append(Event event, RunRecord.@Nullable End end);

        boolean isCancelRequested();

        @Override
        void close();
    }
}
