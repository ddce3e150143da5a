package dev.awf.internal.runtime.events;

import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;

/** Reads one run's numbered events from the journal, at the reader's own pace. For one thread at a time. */
public final class EventTail {
    private static final int BATCH = 256;

    private final RunStore journal;
    private final String id;
    private final RunStore.LooseOutput loose;
    private final LongFunction<List<Journal.Numbered>> reader;
    private long seq;
    private boolean over;
    private boolean more;

    /** Starts after the event with this number. */
    public EventTail(RunStore journal, String id, long seq) {
        this(journal, id, seq, journal.looseOutput(id, seq), after -> read(journal, id, after));
    }

    /** The {@code reader} gives what {@link #read} would. */
    EventTail(
            RunStore journal,
            String id,
            long seq,
            RunStore.LooseOutput loose,
            LongFunction<List<Journal.Numbered>> reader) {
        this.journal = journal;
        this.id = id;
        this.seq = seq;
        this.loose = loose;
        this.reader = reader;
    }

    /** A batch, and one event to show that there is more. */
    static List<Journal.Numbered> read(RunStore journal, String id, long after) {
        return journal.readAfter(id, after, BATCH + 1);
    }

    /** Whether the run's final event has been read. */
    public boolean isOver() {
        return over;
    }

    /** Whether the last batch is known not to have been all that is stored. */
    public boolean hasMore() {
        return more;
    }

    /** Whether all has been read of a run that will store no more unless a person continues or answers it. */
    public boolean isAtRest() {
        RunRecord run = journal.requireById(id);
        boolean sleeps = run.status() == RunStatus.WAITING
                && (!run.details().waits().isEmpty() || run.details().dueAt() != null)
                && !run.awaitsAnswer()
                && run.details().blockedBy().isEmpty();
        boolean goesOn = sleeps || run.status() == RunStatus.RUNNING || run.status() == RunStatus.QUEUED;
        return over || (!goesOn && journal.lastSeq(id) <= seq);
    }

    /** The next events, without waiting for any. An end that a resume has overtaken is left out. */
    public List<Journal.Numbered> next() {
        List<Journal.Numbered> batch = reader.apply(seq);

        more = batch.size() > BATCH;
        List<Journal.Numbered> events = new ArrayList<>();
        for (int i = 0; i < Math.min(batch.size(), BATCH); i++) {
            seq = batch.get(i).seq();
            addLoose(seq, events);
            boolean isEnd = batch.get(i).event().kind().endsRun();
            over = isEnd && i == batch.size() - 1;
            if (over || !isEnd) {
                events.add(batch.get(i));
            }
        }
        addLoose(seq + 1, events);
        return events;
    }

    private void addLoose(long before, List<Journal.Numbered> events) {
        for (Event output : loose.before(before)) {
            events.add(new Journal.Numbered(before - 1, output, true));
        }
    }
}
