package dev.awf.internal.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.output.PrivateFiles;
import dev.awf.internal.store.Database;
import dev.awf.internal.store.SideStores;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.EvaluationException;
import dev.awf.internal.value.JsonReader;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The journal in {@code awf.db}, or in memory. */
public final class SqliteJournal implements Journal {
    private static final int KEPT_IN_MEMORY = 1000;

    private final Path storage;
    private final Database database;
    private final Owners owners;
    private final RunTable runs;
    private final SideStores sideStores;
    private final boolean inMemory;

    /** Opens the journal in this folder, creating both if need be. */
    public SqliteJournal(Path storage) {
        this.storage = storage;
        inMemory = false;
        sideStores = new SideStores(storage);
        try {
            PrivateFiles.createFolder(storage);
        } catch (IOException e) {
            throw CodedException.writing(storage, e);
        }
        database = new Database(storage.resolve("awf.db"), Format.VERSIONS);
        try {
            owners = database.use(() -> OwnerLocks.open(storage));
        } catch (CodedException e) {
            database.close();
            throw e;
        }
        runs = new RunTable(database, owners);
    }

    private SqliteJournal() {
        storage = Path.of(System.getProperty("java.io.tmpdir"), "awf-" + UUID.randomUUID());
        inMemory = true;
        sideStores = new SideStores(null);
        database = new Database(null, Format.VERSIONS);
        owners = new Owners.InProcess();
        runs = new RunTable(database, owners);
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
    public Claim create(RunRecord run, String ranAs, Carrier carrier, @Nullable Receipt receipt, Event started) {
        return claiming(locks -> database.transaction(() -> {
            if (receipt != null) {
                keep(receipt, run.id());
            }
            database.statement(
                            "INSERT INTO runs (id, workflow_name, ran_as, directory, started_by, user, carrier, status, started_at)"
                                    + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                            run.id(),
                            run.workflowName(),
                            ranAs,
                            run.directory().toString(),
                            run.starter().trigger(),
                            run.starter().user(),
                            carrier.label(),
                            run.status().label(),
                            run.startedAt().toEpochMilli())
                    .executeUpdate();
            // Locked before the commit, so that nobody ever sees the run without an owner.
            long number = runs.number(run.id());
            Closeable lock = owners.acquire(number);
            if (lock == null) {
                throw new IOException("a run of an earlier awf.db in this folder is still going");
            }
            locks.add(lock);
            Claim claim = new SqliteClaim(database, number, lock, run);
            claim.append(started);
            if (inMemory) {
                for (String id : ids(
                        "SELECT id FROM runs WHERE number <= ? AND ended_at IS NOT NULL", number - KEPT_IN_MEMORY)) {
                    delete(id);
                }
            }
            return claim;
        }));
    }

    /** If it fails, the locks that it has listed are released. Otherwise nobody could ever have their runs' numbers. */
    private <T> T claiming(Function<List<Closeable>, T> work) {
        return database.use(() -> {
            List<Closeable> locks = new ArrayList<>();
            try {
                return work.apply(locks);
            } catch (RuntimeException e) {
                for (Closeable lock : locks) {
                    lock.close();
                }
                throw e;
            }
        });
    }

    private void keep(Receipt receipt, String runId) throws SQLException {
        if (receipt(receipt.key()) != null) {
            throw new Receipt.InUse();
        }
        database.statement(
                        "INSERT OR REPLACE INTO receipts VALUES (?, ?, ?, ?)",
                        receipt.key(),
                        receipt.digest(),
                        runId,
                        receipt.expires().toEpochMilli())
                .executeUpdate();
    }

    @Override
    public Receipt.@Nullable Kept receipt(String key) {
        return first(
                row -> new Receipt.Kept(row.getString(1), row.getString(2)),
                "SELECT digest, run_id FROM receipts WHERE key = ? AND expires > ?",
                key,
                System.currentTimeMillis());
    }

    @Override
    public @Nullable Claim claim(String id) {
        Optional<Claim> claim = claiming(locks -> database.use(() -> {
            long number = runs.number(id);
            Closeable lock = owners.acquire(number);
            if (lock == null) {
                return Optional.empty();
            }
            locks.add(lock);
            return Optional.of(new SqliteClaim(
                    database, number, lock, runs.find(RunQuery.byId(id), false).get(0)));
        }));
        return claim.orElse(null);
    }

    @Override
    public List<RunRecord> find(RunQuery query) {
        return database.use(() -> {
            List<RunRecord> found = runs.find(query, true);
            // A run that ended after its row was read has no owner either. A second look tells the two apart.
            return found.stream().anyMatch(run -> run.status() == RunStatus.INTERRUPTED)
                    ? runs.find(query, true)
                    : found;
        });
    }

    @Override
    public Map<RunStatus, Tally> count(RunQuery query) {
        return database.use(() -> runs.count(query));
    }

    @Override
    public @Nullable Alias alias(String id) {
        return first(
                row -> new Alias(row.getString(1), row.getLong(2)),
                "SELECT runs.id, seq FROM aliases JOIN runs ON run = number WHERE aliases.id = ?",
                id);
    }

    @Override
    public Mailbox mailbox() {
        return new Mailbox(database);
    }

    @Override
    public void read(String id, Consumer<Event> reader) {
        database.use(() -> {
            try (ResultSet row = database.statement(
                            "SELECT kind, at, path, data FROM events WHERE run = ? ORDER BY pos", runs.number(id))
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
                            runs.number(id),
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
    public long lastSeq(String id) {
        return requireNonNullElse(
                first(
                        row -> row.getLong(1),
                        "SELECT seq FROM events WHERE run = (SELECT number FROM runs WHERE id = ?) ORDER BY pos DESC LIMIT 1",
                        id),
                0L);
    }

    @Override
    public long foreignChanges() {
        return requireNonNull(first(row -> row.getLong(1), "PRAGMA data_version"));
    }

    @Override
    public void requestCancel(String id, String user) {
        database.use(
                () -> database.statement("UPDATE runs SET cancelled_by = ? WHERE id = ? AND ended_at IS NULL", user, id)
                        .executeUpdate());
    }

    @Override
    public int prune(Instant before) {
        int deleted = 0;
        for (RunRecord run : find(new RunQuery().until(before))) {
            try (Claim claim = run.updatedAt().isBefore(before) ? claim(run.id()) : null) {
                if (claim != null
                        && claim.run().updatedAt().isBefore(before)
                        && (claim.run().end() != null || claim.run().status() == RunStatus.INTERRUPTED)) {
                    deleted += database.transaction(() -> delete(run.id()));
                }
            }
        }
        database.use(() -> database.statement("DELETE FROM receipts WHERE expires < ?", System.currentTimeMillis())
                .executeUpdate());
        return deleted;
    }

    private int delete(String id) throws SQLException {
        long number = runs.number(id);
        for (String table : List.of("events", "questions", "aliases")) {
            database.statement("DELETE FROM " + table + " WHERE run = ?", number)
                    .executeUpdate();
        }
        PrivateFiles.delete(folder(id));
        return database.statement("DELETE FROM runs WHERE number = ?", number).executeUpdate();
    }

    @Override
    public void checkWritable() {
        database.use(() -> database.statement("INSERT OR REPLACE INTO receipts VALUES ('', '', '', 0)")
                .executeUpdate());
    }

    private interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    private <T> @Nullable T first(Row<T> reader, String sql, Object... parameters) {
        Optional<T> found = database.use(() -> {
            try (ResultSet row = database.statement(sql, parameters).executeQuery()) {
                return row.next() ? Optional.of(reader.read(row)) : Optional.empty();
            }
        });
        return found.orElse(null);
    }

    private List<String> ids(String sql, Object... parameters) throws SQLException {
        List<String> ids = new ArrayList<>();
        try (ResultSet row = database.statement(sql, parameters).executeQuery()) {
            while (row.next()) {
                ids.add(row.getString(1));
            }
        }
        return ids;
    }

    @Override
    public Path storage() {
        return storage;
    }

    @Override
    public Path folder(String id) {
        return storage.resolve("runs").resolve(id);
    }

    @Override
    public SideStores sideStores() {
        return sideStores;
    }

    @Override
    public void close() {
        sideStores.close();
        database.close();
        database.use(() -> {
            owners.close();
            return !inMemory || PrivateFiles.delete(storage);
        });
    }
}
