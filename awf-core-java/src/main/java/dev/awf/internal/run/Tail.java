package dev.awf.internal.run;

import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunStatus;
import java.util.ArrayList;
import java.util.List;

/** Reads one run's numbered events from the journal, at the reader's own pace. For one thread at a time. */
public final class Tail {
    private static final int BATCH = 256;

    private final Journal journal;
    private final String id;
    private long seq;
    private boolean over;

    /** Starts after the event with this number. */
    public Tail(Journal journal, String id, long seq) {
        this.journal = journal;
        this.id = id;
        this.seq = seq;
    }

    /** Whether the run has stopped, and all of it has been read. */
    public boolean isOver() {
        return over;
    }

    /** The next events, without waiting for any. An end that a resume has overtaken is left out. */
    public List<Journal.Numbered> next() {
        List<Journal.Numbered> batch = journal.readAfter(id, seq, BATCH + 1);
        if (batch.isEmpty()) {
            // What was stored between the two looks is found by a third.
            over = journal.find(RunQuery.byIdPrefix(id)).get(0).status() != RunStatus.RUNNING
                    && journal.readAfter(id, seq, 1).isEmpty();
            return batch;
        }
        List<Journal.Numbered> events = new ArrayList<>();
        for (int i = 0; i < Math.min(batch.size(), BATCH); i++) {
            seq = batch.get(i).seq();
            boolean isEnd = batch.get(i).event().kind().endsRun();
            over = isEnd && i == batch.size() - 1;
            if (over || !isEnd) {
                events.add(batch.get(i));
            }
        }
        return events;
    }
}
