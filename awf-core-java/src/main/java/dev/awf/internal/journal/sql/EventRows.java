package dev.awf.internal.journal.sql;

import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.journal.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Reads one run's rows of the table of events, a page at a time, and decodes them without holding the database. */
final class EventRows {
    private static final int PAGE_CHARS = 1 << 20;

    /** {@code seq} counts the events that everyone may see, up to and with this one. */
    record Row(long pos, long seq, String kind, long at, String path, String data) {}

    private final SqlDatabase database;
    private final long run;
    private long pos;
    private boolean atEnd;
    private long pageChars;

    /** Starts after this position. */
    EventRows(SqlDatabase database, long run, long pos) {
        this.database = database;
        this.run = run;
        this.pos = pos;
    }

    /** Up to so many of the next rows whose {@code seq} is greater than this; none at the end. */
    List<Row> next(long afterSeq, int limit) {
        List<Row> page = new ArrayList<>();
        if (!atEnd) {
            pageChars = 0;
            database.scan(
                    row -> {
                        String data = String.valueOf(row.getString(6));
                        page.add(new Row(
                                row.getLong(1),
                                row.getLong(2),
                                row.getString(3),
                                row.getLong(4),
                                row.getString(5),
                                data));
                        pageChars += data.length();
                        return pageChars < PAGE_CHARS;
                    },
                    "SELECT pos, seq, kind, at, path, data FROM events WHERE run = ? AND pos > ? AND seq > ? ORDER BY pos LIMIT ?",
                    run,
                    pos,
                    afterSeq,
                    limit);
            pos = page.isEmpty() ? pos : page.get(page.size() - 1).pos();
            atEnd = page.size() < limit && pageChars < PAGE_CHARS;
        }
        return page;
    }

    /** That of the last row that has been given. */
    long position() {
        return pos;
    }

    Event decode(Row row) {
        return new Event(kindOf(row), Instant.ofEpochMilli(row.at()), row.path(), Doc.of(database.json(row.data())));
    }

    private Event.Kind kindOf(Row row) {
        try {
            return Event.Kind.of(row.kind());
        } catch (EvaluationException unknown) {
            throw database.damaged(unknown);
        }
    }
}
