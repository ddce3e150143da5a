package dev.awf.internal.journal;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.store.SideStores;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The runs of one storage directory. Many threads and processes may share it. */
public interface Journal extends AutoCloseable {
    /**
     * Stores a new run with its first event, already claimed.
     *
     * @param ranAs the name or path that the workflow was given by
     * @throws Receipt.InUse if there is a receipt, and its key has started a run already
     */
    Claim create(RunRecord run, String ranAs, Carrier carrier, @Nullable Receipt receipt, Event started);

    /** Takes ownership of a run, changing nothing yet; null if a live process owns it. */
    @Nullable
    Claim claim(String id);

    List<RunRecord> find(RunQuery query);

    /** For each stored status, how many runs match, whatever the query's limit. */
    Map<RunStatus, Tally> count(RunQuery query);

    /** What a second name of a run stands for; null if it is not one. */
    @Nullable
    Alias alias(String id);

    Receipt.@Nullable Kept receipt(String key);

    Mailbox mailbox();

    /** Hands over every stored event of the run, in order. */
    void read(String id, Consumer<Event> reader);

    /** Up to {@code limit} of the numbered events that follow the one numbered {@code seq}. */
    List<Numbered> readAfter(String id, long seq, int limit);

    /** The number of the run's last numbered event. */
    long lastSeq(String id);

    /** A number that changes whenever another process, or another journal of this one, has stored anything. */
    long foreignChanges();

    /** Asks the run's owner to cancel it. */
    void requestCancel(String id, String user);

    /** Deletes the runs, with their output, that nobody has and that were last active before then. Gives how many. */
    int prune(Instant before);

    /**
     * Makes a commit that changes nothing.
     *
     * @throws CodedException if it cannot
     */
    void checkWritable();

    /** The storage directory. That of a journal in memory is deleted with it. */
    Path storage();

    /** Where the run's large output goes. */
    Path folder(String id);

    /** Where a file of this name would be kept with the runs; null if they outlive this process in no folder. */
    default @Nullable Path sibling(String name) {
        return null;
    }

    SideStores sideStores();

    @Override
    void close();

    /** An event that everyone may see, with its number in its run. */
    record Numbered(long seq, Event event) {}

    /** A name that a resume gave a run; {@code seq} is that of the last event before it. */
    record Alias(String runId, long seq) {}

    /** {@code time} adds up those of the runs that have ended. */
    record Tally(long runs, Duration time) {}

    /** The sole right to write to one run, until it is closed or the process dies. */
    interface Claim extends AutoCloseable {
        /** The run as it was when it was claimed. */
        RunRecord run();

        /** Returns once the event would survive a kill. Parallel branches may call this at the same time. */
        void append(Event event);

        /** Lets the event share the commit of the next append, or of a {@link #flush}, whichever comes first. */
        void appendWithNext(Event event);

        void flush();

        /**
         * Appends the event that continues the run, which is then running or queued.
         *
         * @param alias a second name for the run from this event on, or empty
         * @param keptQuestions the ids of those that stay open
         */
        void reopen(Event event, RunStatus status, Carrier carrier, String alias, List<String> keptQuestions);

        /** For a run that was queued. Left unowned after this, it is interrupted. */
        void markRunning();

        /** Appends the event and, in the same commit, opens the question. */
        void ask(Event event, Question question);

        /** Appends the event and, in the same commit, closes the question. */
        void accept(Event event, String questionId);

        /** Marks the run as waiting, unless an answer has come in meanwhile. Says whether it did. */
        boolean park();

        /** Appends the event and, in the same commit, marks the run as ended. */
        void end(Event event, RunRecord.End end);

        /** Who has asked for the run to be cancelled; null if nobody has. */
        @Nullable
        String cancelledBy();

        @Override
        void close();
    }
}
