package dev.awf.internal.journal.sql;

import dev.awf.internal.base.concurrent.Heap;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.Event;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The end of a run's rows in the table of events: the position and the number of the last. */
record EventWriter(SqlDatabase sql, long run, long pos, long seq) {
    private static final String AFTER_RUN = ", ?, ?, ?, ?, ?, ?)";

    /** An event with its data as JSON. */
    record Encoded(Event event, String data) {
        static Encoded of(Event event) {
            return Heap.retrying(
                    () -> new Encoded(event, Json.write(event.data().fields())));
        }
    }

    /** Inserts the events with one statement, and gives the end that the rows have once that is committed. */
    EventWriter insert(List<Encoded> events) {
        return insert(events, "?", new ArrayList<>(List.of(run)));
    }

    /** As that, in a statement that also verifies the lock. */
    EventWriter insertVerifying(List<Encoded> events, RunLock lock) {
        List<Object> columns = new ArrayList<>();
        return insert(events, lock.verifiedNumber(run, columns), columns);
    }

    /** {@code firstRun} is the SQL for the run's number in the first row, and {@code columns} has its parameters. */
    private EventWriter insert(List<Encoded> events, String firstRun, List<Object> columns) {
        long nextPos = pos;
        long nextSeq = seq;
        for (Encoded encoded : events) {
            Event event = encoded.event();
            nextSeq += event.kind().audience() == Event.Audience.EVERYONE ? 1 : 0;
            if (nextPos > pos) {
                columns.add(run);
            }
            Collections.addAll(
                    columns,
                    ++nextPos,
                    nextSeq,
                    event.at().toEpochMilli(),
                    event.kind().id(),
                    event.path(),
                    encoded.data());
        }
        EventWriter next = new EventWriter(sql, run, nextPos, nextSeq);
        if (!events.isEmpty()) {
            sql.execute(
                    "INSERT INTO events VALUES (" + firstRun + AFTER_RUN
                            + (", (?" + AFTER_RUN).repeat(events.size() - 1),
                    columns.toArray());
        }
        return next;
    }
}
