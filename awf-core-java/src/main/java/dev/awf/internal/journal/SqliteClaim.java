package dev.awf.internal.journal;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.store.Database;
import dev.awf.internal.value.Json;
import java.io.Closeable;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes one run. Each event is one appended row, so a step costs the same however long the run. */
final class SqliteClaim implements Journal.Claim {
    private static final String ROW = "(?, ?, ?, ?, ?, ?, ?)";
    private static final int MAX_HELD = 3;

    private final Database database;
    private final long number;
    private final Closeable lock;
    private final RunRecord run;
    private final List<Event> held = new ArrayList<>();
    private long pos;
    private long seq;
    private @Nullable CodedException failure;

    SqliteClaim(Database database, long number, Closeable lock, RunRecord run) throws SQLException {
        this.database = database;
        this.number = number;
        this.lock = lock;
        this.run = run;
        try (ResultSet last = database.statement(
                        "SELECT pos, seq FROM events WHERE run = ? ORDER BY pos DESC LIMIT 1", number)
                .executeQuery()) {
            if (last.next()) {
                pos = last.getLong(1);
                seq = last.getLong(2);
            }
        }
    }

    @Override
    public RunRecord run() {
        return run;
    }

    @Override
    public void append(Event event) {
        writing(() -> {
            held.add(event);
            return write();
        });
    }

    @Override
    public void appendWithNext(Event event) {
        writing(() -> {
            held.add(event);
            return held.size() > MAX_HELD ? write() : 0;
        });
    }

    @Override
    public void flush() {
        writing(this::write);
    }

    /** All that is held, in one statement and so in one commit. */
    private int write() throws SQLException {
        if (held.isEmpty()) {
            return 0;
        }
        List<Object> columns = new ArrayList<>();
        for (Event event : held) {
            seq += event.kind().audience() == Event.Audience.EVERYONE ? 1 : 0;
            Collections.addAll(
                    columns,
                    number,
                    ++pos,
                    seq,
                    event.at().toEpochMilli(),
                    event.kind().id(),
                    event.path(),
                    Json.write(event.data().fields()));
        }
        String sql = "INSERT INTO events VALUES " + ROW + (", " + ROW).repeat(held.size() - 1);
        held.clear();
        return database.statement(sql, columns.toArray()).executeUpdate();
    }

    @Override
    public void reopen(Event event, RunStatus status, Carrier carrier, String alias, List<String> keptQuestions) {
        inOneCommit(() -> {
            if (!alias.isEmpty()) {
                update("INSERT INTO aliases VALUES (?2, ?1, ?3)", alias, seq);
            }
            append(event);
            update(
                    "UPDATE questions SET closed = 1 WHERE run = ?1 AND id NOT IN (SELECT value FROM json_each(?2))",
                    Json.write(keptQuestions));
            // A visit that was cut off may have withdrawn its question, and never stored why.
            update(
                    "UPDATE questions SET closed = 0 WHERE run = ?1 AND verdict IS NULL AND id IN (SELECT value FROM json_each(?2))",
                    Json.write(keptQuestions));
            return update(
                    "UPDATE runs SET status = ?2, carrier = ?3, ended_at = NULL, deadline = NULL, cancelled_by = NULL, exit_code = NULL, result = NULL, error_code = NULL WHERE number = ?1",
                    status.label(),
                    carrier.label());
        });
    }

    @Override
    public void markRunning() {
        writing(() -> update("UPDATE runs SET status = 'running' WHERE number = ?1"));
    }

    @Override
    public void ask(Event event, Question question) {
        inOneCommit(() -> {
            append(event);
            new Mailbox(database).add(number, question);
            return true;
        });
    }

    @Override
    public void accept(Event event, String questionId) {
        inOneCommit(() -> {
            append(event);
            // Whoever stored the answer may not have known every secret to seal.
            return update(
                    "UPDATE questions SET closed = 1, verdict = ?3, comment = ?4 WHERE run = ?1 AND id = ?2",
                    questionId,
                    event.data().text("verdict"),
                    event.data().text("comment"));
        });
    }

    @Override
    public boolean park() {
        return inOneCommit(() -> {
            write();
            return update("""
                    UPDATE runs SET status = 'waiting',
                      deadline = (SELECT min(deadline) FROM questions WHERE run = ?1 AND NOT closed)
                    WHERE number = ?1
                      AND NOT EXISTS (SELECT 1 FROM questions WHERE run = ?1 AND NOT closed AND verdict IS NOT NULL)""") > 0;
        });
    }

    @Override
    public void end(Event event, RunRecord.End end) {
        RunRecord.Cause cause = end.cause();
        inOneCommit(() -> {
            append(event);
            update("UPDATE questions SET closed = 1 WHERE run = ?1");
            return update(
                    "UPDATE runs SET status = ?2, ended_at = ?3, cancelled_by = NULL, exit_code = ?4, result = ?5, error_code = ?6,"
                            + " error_message = ?7, error_step = ?8, error_hint = ?9 WHERE number = ?1",
                    end.status().label(),
                    event.at().toEpochMilli(),
                    end.exitCode(),
                    end.result(),
                    cause == null ? null : cause.code().id(),
                    cause == null ? null : cause.message(),
                    cause == null ? null : cause.step(),
                    cause == null ? null : cause.hint());
        });
    }

    /**
     * After one write has failed, so does every other, even if the disk has room again: what is stored must be the
     * beginning of the run's events, with none left out.
     */
    private <T> T writing(Database.Work<T> work) {
        synchronized (database) {
            if (failure != null) {
                throw new CodedException(failure.code(), failure.getMessage(), failure.hint(), failure);
            }
            try {
                return database.use(work);
            } catch (CodedException e) {
                failure = e;
                throw e;
            }
        }
    }

    private <T> T inOneCommit(Database.Work<T> work) {
        return writing(() -> database.transaction(work));
    }

    /** The run's number is the first parameter. */
    private int update(String sql, @Nullable Object... others) throws SQLException {
        Object[] parameters = new Object[others.length + 1];
        parameters[0] = number;
        System.arraycopy(others, 0, parameters, 1, others.length);
        return database.statement(sql, parameters).executeUpdate();
    }

    @Override
    public @Nullable String cancelledBy() {
        Optional<String> user = database.use(() -> {
            try (ResultSet row = database.statement("SELECT cancelled_by FROM runs WHERE number = ?", number)
                    .executeQuery()) {
                return Optional.ofNullable(row.next() ? row.getString(1) : null);
            }
        });
        return user.orElse(null);
    }

    @Override
    public void close() {
        database.use(() -> {
            lock.close();
            return true;
        });
    }
}
