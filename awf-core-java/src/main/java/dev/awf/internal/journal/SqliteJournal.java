package dev.awf.internal.journal;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.output.PrivateFiles;
import dev.awf.internal.store.Database;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.Json;
import dev.awf.internal.value.JsonReader;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The journal in {@code awf.db}. Each event is one appended row, so a step costs the same however long the run. */
public final class SqliteJournal implements Journal {
    private static final String FIND = """
            SELECT *, (SELECT at FROM events WHERE run = number ORDER BY pos DESC LIMIT 1) AS updated_at FROM runs
            WHERE id >= ?1 AND id < ?1 || '~' AND ?2 IN ('', workflow_name, ran_as) AND ?3 IN ('', directory)
              AND started_at >= ?4
            ORDER BY started_at DESC, number DESC""";

    private static final int KEPT_IN_MEMORY = 1000;
    private static final int COLUMNS = 7;
    private static final String INSERT_ONE = "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?)";
    private static final String INSERT_TWO = INSERT_ONE + ", (?, ?, ?, ?, ?, ?, ?)";

    private final Path storage;
    private final Database database;
    private final Owners owners;
    private final boolean inMemory;

    /** Opens the journal in this folder, creating both if need be. */
    public SqliteJournal(Path storage) {
        this.storage = storage;
        inMemory = false;
        try {
            PrivateFiles.createFolder(storage);
        } catch (IOException e) {
            throw CodedException.writing(storage, e);
        }
        database = new Database(storage.resolve("awf.db"), Format.VERSIONS);
        owners = database.use(() -> OwnerLocks.open(storage));
    }

    private SqliteJournal() {
        storage = Path.of(System.getProperty("java.io.tmpdir"), "awf-" + UUID.randomUUID());
        inMemory = true;
        database = new Database(null, Format.VERSIONS);
        owners = new Owners.InProcess();
    }

    /** A journal that ends with its {@link #close}, and keeps only its newest finished runs until then. */
    public static SqliteJournal inMemory() {
        return new SqliteJournal();
    }

    /** Loads the driver, which takes a while, ahead of the first journal. */
    public static void prepare() {
        Database.prepare();
    }

    @Override
    public Claim create(RunRecord run, String ranAs, Event started) {
        return database.transaction(() -> {
            database.statement(
                            "INSERT INTO runs (id, workflow_name, ran_as, directory, started_by, user, status,"
                                    + " started_at, owner_pid) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                            run.id(),
                            run.workflowName(),
                            ranAs,
                            run.directory().toString(),
                            run.starter().trigger(),
                            run.starter().user(),
                            run.status().label(),
                            run.startedAt().toEpochMilli(),
                            ProcessHandle.current().pid())
                    .executeUpdate();
            // Locked before the commit, so that nobody ever sees the run without an owner.
            long number = number(run.id());
            Closeable lock = owners.acquire(number);
            if (lock == null) {
                throw new IOException("a run of an earlier awf.db in this folder is still going");
            }
            Owned claim = new Owned(number, lock, run);
            claim.append(started);
            if (inMemory) {
                forgetFinishedUpTo(number - KEPT_IN_MEMORY);
            }
            return claim;
        });
    }

    private void forgetFinishedUpTo(long newest) throws SQLException {
        String finished = " FROM runs WHERE number <= ? AND exit_code IS NOT NULL";
        try (ResultSet row = database.statement("SELECT id" + finished, newest).executeQuery()) {
            while (row.next()) {
                PrivateFiles.delete(folder(row.getString(1)));
            }
        }
        database.statement("DELETE FROM events WHERE run IN (SELECT number" + finished + ")", newest)
                .executeUpdate();
        database.statement("DELETE" + finished, newest).executeUpdate();
    }

    @Override
    public @Nullable Claim claim(String id) {
        Optional<Claim> claim = database.use(() -> {
            long number = number(id);
            Closeable lock = owners.acquire(number);
            return lock == null
                    ? Optional.empty()
                    : Optional.of(new Owned(
                            number, lock, stored(RunQuery.byIdPrefix(id), false).get(0)));
        });
        return claim.orElse(null);
    }

    private long number(String id) throws SQLException {
        try (ResultSet row =
                database.statement("SELECT number FROM runs WHERE id = ?", id).executeQuery()) {
            if (!row.next()) {
                throw new CodedException(ErrorCode.RUN_NOT_FOUND, "no run has the id '" + id + "'");
            }
            return row.getLong(1);
        }
    }

    @Override
    public List<RunRecord> find(RunQuery query) {
        return database.use(() -> {
            List<RunRecord> runs = stored(query, true);
            // A run that ended after its row was read has no owner either. A second look tells the two apart.
            return runs.stream().anyMatch(run -> run.status() == RunStatus.INTERRUPTED) ? stored(query, true) : runs;
        });
    }

    /** With {@code askOwners} false, the caller is the owner, and so a running run has no other. */
    private List<RunRecord> stored(RunQuery query, boolean askOwners) throws SQLException, IOException {
        String directory = Objects.toString(query.directory(), "");
        List<RunRecord> runs = new ArrayList<>();
        try (ResultSet row = database.statement(
                        FIND,
                        query.idPrefix(),
                        query.workflow(),
                        directory,
                        query.since().toEpochMilli())
                .executeQuery()) {
            while ((query.limit() == 0 || runs.size() < query.limit()) && row.next()) {
                RunStatus status = RunStatus.of(row.getString("status"));
                if (status == RunStatus.RUNNING && !(askOwners && owners.isOwned(row.getLong("number")))) {
                    status = RunStatus.INTERRUPTED;
                }
                if (query.statuses().isEmpty() || query.statuses().contains(status)) {
                    runs.add(record(row, status));
                }
            }
        }
        return runs;
    }

    private static RunRecord record(ResultSet row, RunStatus status) throws SQLException {
        String code = row.getString("error_code");
        RunRecord.Cause cause = code == null
                ? null
                : new RunRecord.Cause(
                        ErrorCode.of(code),
                        row.getString("error_message"),
                        row.getString("error_step"),
                        row.getString("error_hint"),
                        null);
        boolean ended = status != RunStatus.RUNNING && status != RunStatus.INTERRUPTED;
        return new RunRecord(
                row.getString("id"),
                row.getString("workflow_name"),
                Path.of(row.getString("directory")),
                new RunRecord.Starter(row.getString("started_by"), row.getString("user")),
                status,
                Instant.ofEpochMilli(row.getLong("started_at")),
                Instant.ofEpochMilli(row.getLong("updated_at")),
                ended ? new RunRecord.End(status, row.getInt("exit_code"), row.getString("result"), cause) : null);
    }

    @Override
    public void read(String id, Consumer<Event> reader) {
        database.use(() -> {
            try (ResultSet row = database.statement(
                            "SELECT kind, at, path, data FROM events WHERE run = ? ORDER BY pos", number(id))
                    .executeQuery()) {
                while (row.next()) {
                    reader.accept(event(row));
                }
            }
            return true;
        });
    }

    /** An event that only a resume needs has the number of the one before it, and so never counts as the next. */
    @Override
    public List<Numbered> readAfter(String id, long seq, int limit) {
        return database.use(() -> {
            List<Numbered> events = new ArrayList<>();
            try (ResultSet row = database.statement(
                            "SELECT kind, at, path, data, seq FROM events WHERE run = ?1 AND pos > ?2 AND seq > ?2 ORDER BY pos",
                            number(id),
                            seq)
                    .executeQuery()) {
                while (events.size() < limit && row.next()) {
                    if (row.getLong(5) > seq + events.size()) {
                        events.add(new Numbered(row.getLong(5), event(row)));
                    }
                }
            }
            return events;
        });
    }

    private Event event(ResultSet row) throws SQLException {
        try {
            return new Event(
                    Event.Kind.of(row.getString(1)),
                    Instant.ofEpochMilli(row.getLong(2)),
                    row.getString(3),
                    Doc.of(JsonReader.readStored(row.getString(4))));
        } catch (EvaluationException e) {
            throw database.damaged(e);
        }
    }

    @Override
    public void requestCancel(String id) {
        database.use(() -> database.statement("UPDATE runs SET cancel_requested = 1 WHERE id = ?", id)
                .executeUpdate());
    }

    @Override
    public Path folder(String id) {
        return storage.resolve("runs").resolve(id);
    }

    @Override
    public void close() {
        database.close();
        database.use(() -> {
            owners.close();
            return !inMemory || PrivateFiles.delete(storage);
        });
    }

    private final class Owned implements Claim {
        private final long number;
        private final Closeable lock;
        private final RunRecord run;
        private long pos;
        private long seq;
        private @Nullable Event held;

        Owned(long number, Closeable lock, RunRecord run) throws SQLException {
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
            write(event);
        }

        @Override
        public void appendWithNext(Event event) {
            database.use(() -> {
                flush();
                held = event;
                return event;
            });
        }

        @Override
        public void flush() {
            write(null);
        }

        /** The held event and this one, in one statement and so in one commit. */
        private void write(@Nullable Event event) {
            database.use(() -> {
                List<Object> columns = new ArrayList<>();
                addRow(held, columns);
                addRow(event, columns);
                held = null;
                return columns.isEmpty()
                        ? 0
                        : database.statement(columns.size() > COLUMNS ? INSERT_TWO : INSERT_ONE, columns.toArray())
                                .executeUpdate();
            });
        }

        private void addRow(@Nullable Event event, List<Object> columns) {
            if (event != null) {
                seq += event.kind().audience() == Event.Audience.EVERYONE ? 1 : 0;
                String data = Json.write(event.data().fields());
                Collections.addAll(
                        columns,
                        number,
                        ++pos,
                        seq,
                        event.at().toEpochMilli(),
                        event.kind().id(),
                        event.path(),
                        data);
            }
        }

        @Override
        public void append(Event event, RunRecord.@Nullable End end) {
            RunRecord.Cause cause = end == null ? null : end.cause();
            database.transaction(() -> {
                append(event);
                return database.statement(
                                "UPDATE runs SET status = ?, owner_pid = ?, cancel_requested = NULL, exit_code = ?,"
                                        + " result = ?, error_code = ?, error_message = ?, error_step = ?,"
                                        + " error_hint = ? WHERE number = ?",
                                (end == null ? RunStatus.RUNNING : end.status()).label(),
                                end == null ? ProcessHandle.current().pid() : null,
                                end == null ? null : end.exitCode(),
                                end == null ? null : end.result(),
                                cause == null ? null : cause.code().id(),
                                cause == null ? null : cause.message(),
                                cause == null ? null : cause.step(),
                                cause == null ? null : cause.hint(),
                                number)
                        .executeUpdate();
            });
        }

        @Override
        public boolean isCancelRequested() {
            return database.use(() -> {
                try (ResultSet row = database.statement("SELECT cancel_requested FROM runs WHERE number = ?", number)
                        .executeQuery()) {
                    return row.next() && row.getInt(1) != 0;
                }
            });
        }

        @Override
        public void close() {
            database.use(() -> {
                lock.close();
                return true;
            });
        }
    }
}
