package dev.awf.internal.journal.sqlite;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.PrivateFiles;
import dev.awf.internal.base.sql.SideStores;
import dev.awf.internal.base.sqlite.Database;
import dev.awf.internal.base.sqlite.Sync;
import dev.awf.internal.base.value.Digests;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.UsageQuery;
import dev.awf.internal.journal.UsageRow;
import dev.awf.internal.journal.sql.NewRun;
import dev.awf.internal.journal.sql.ProjectPaths;
import dev.awf.internal.journal.sql.RunTable;
import dev.awf.internal.journal.sql.SqlJournal;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The journal in {@code awf.db}, or in memory. */
public final class SqliteJournal extends SqlJournal {
    private static final int KEPT_IN_MEMORY = 1000;

    private final Path storage;
    private final Database database;
    private final RunOwnership owners;
    private final SideStores sideStores;
    private final boolean inMemory;

    /** The journal whose ledger stands for that of this one, which is then in memory. */
    private final @Nullable Lazy<SqlJournal> lasting;

    public SqliteJournal(Path storage) {
        this(storage, Sync.NORMAL);
    }

    /** Opens the journal in this folder, creating both if need be. */
    public SqliteJournal(Path storage, Sync sync) {
        this(open(storage, sync), storage, sync, null);
    }

    private SqliteJournal(RunTable runs, @Nullable Path folder, Sync sync, @Nullable Lazy<SqlJournal> lasting) {
        super(runs);
        this.lasting = lasting;
        database = (Database) runs.sql();
        owners = (RunOwnership) runs.owners();
        inMemory = folder == null;
        storage = folder == null ? Path.of(System.getProperty("java.io.tmpdir"), "awf-" + UUID.randomUUID()) : folder;
        sideStores = new SideStores(folder, schema -> Database.open(folder, schema, sync));
    }

    private static RunTable open(Path storage, Sync sync) {
        try {
            PrivateFiles.createFolder(storage);
        } catch (IOException e) {
            throw CodedException.writing(storage, e);
        }
        Database database = new Database(storage.resolve("awf.db"), SchemaVersions.VERSIONS, sync);
        try {
            return new RunTable(database, database.use(() -> OwnerLocks.open(storage)), ProjectPaths.AS_THEY_ARE);
        } catch (CodedException e) {
            database.close();
            throw e;
        }
    }

    /** A journal that ends with its {@link #close}, and keeps only its newest finished runs until then. */
    public static SqliteJournal inMemory() {
        return inMemory(null);
    }

    /** As that, but its model calls are really paid for, so they go to the ledger of a journal that opens for the first. */
    public static SqliteJournal inMemory(@Nullable Supplier<SqlJournal> lasting) {
        RunTable runs = new RunTable(
                new Database(null, SchemaVersions.VERSIONS), new RunOwnership.InProcess(), ProjectPaths.AS_THEY_ARE);
        return new SqliteJournal(runs, null, Sync.NORMAL, lasting == null ? null : new Lazy<>(lasting));
    }

    /** Loads the driver, which takes a while, ahead of the first journal. */
    public static void prepare() {
        Database.prepare();
    }

    @Override
    public void storeCall(long number, RunRecord run, Event line) {
        super.storeCall(number, run, line);
        if (lasting != null) {
            lasting.get().storeCall(0, run, line);
        }
    }

    @Override
    public List<UsageRow> usage(UsageQuery query) {
        return lasting == null ? super.usage(query) : lasting.get().usage(query);
    }

    @Override
    public Claim create(RunRecord run, Start start, Event started) {
        NewRun rows = new NewRun(sql, ProjectPaths.AS_THEY_ARE, run, start, started);
        return database.use(() -> claiming(locks -> database.transaction(() -> {
            rows.prepare();
            if (sql.any("SELECT 1 FROM runs WHERE id = ?1 UNION ALL SELECT 1 FROM aliases WHERE id = ?1", run.id())) {
                throw new IdInUse();
            }
            Object[] values = rows.values().toArray();
            sql.execute(
                    "INSERT INTO runs (" + NewRun.COLUMNS + ") VALUES (?" + ", ?".repeat(values.length - 1) + ")",
                    values);
            // Locked before the commit, so that nobody ever sees the run without an owner.
            long number = runs().number(run.id());
            Closeable lock = owners.acquire(number);
            if (lock == null) {
                throw new IOException("a run of an earlier awf.db in this folder is still going");
            }
            locks.add(lock);
            Claim claim = claimOf(rows.attach(number), () -> release(lock));
            if (inMemory) {
                for (String id : sql.texts(
                        "SELECT id FROM runs WHERE number <= ? AND ended_at IS NOT NULL", number - KEPT_IN_MEMORY)) {
                    delete(runs().claimed(id).run());
                }
            }
            return claim;
        })));
    }

    @Override
    public @Nullable Claim claim(String id) {
        Optional<Claim> claim = database.read(() -> claiming(locks -> database.read(() -> {
            Closeable lock = owners.acquire(runs().number(id));
            if (lock == null) {
                return Optional.empty();
            }
            locks.add(lock);
            return Optional.of(claimOf(runs().claimed(id), () -> release(lock)));
        })));
        return claim.orElse(null);
    }

    /** If it fails, the locks that it has listed are released. Otherwise nobody could ever have their runs' numbers. */
    private <T> T claiming(Function<List<Closeable>, T> work) throws IOException {
        List<Closeable> locks = new ArrayList<>(1);
        try {
            return work.apply(locks);
        } catch (RuntimeException | Error e) {
            for (Closeable lock : locks) {
                lock.close();
            }
            throw e;
        }
    }

    private static void release(Closeable lock) {
        try {
            lock.close();
        } catch (ClosedChannelException journalIsClosed) {
            // Closing it has released every lock.
        } catch (IOException e) {
            throw CodedException.writing("awf.lock", e);
        }
    }

    @Override
    public boolean isOwned(String id) {
        return database.read(() -> owners.isOwned(runs().number(id)));
    }

    @Override
    public Cancellation.Registration announce(String topic) {
        Closeable lock = database.read(() -> owners.announce(numberOf(topic)));
        return () -> release(lock);
    }

    @Override
    public boolean isAnnounced(String topic) {
        return database.read(() -> owners.isAnnounced(numberOf(topic)));
    }

    private static long numberOf(String topic) {
        return Long.parseUnsignedLong(Digests.fnv(topic), 16) >>> 4;
    }

    @Override
    public long foreignChanges() {
        // On the connection that writes, to which its own commits are no change.
        return database.use(() -> requireNonNull(sql.first(row -> row.getLong(1), "PRAGMA data_version")));
    }

    @Override
    public Path storage() {
        return storage;
    }

    @Override
    public SideStores sideStores() {
        return sideStores;
    }

    @Override
    public void close() {
        super.close();
        if (lasting != null) {
            lasting.ifMade(SqlJournal::close);
        }
        sideStores.close();
        database.close();
        database.use(() -> {
            owners.close();
            return !inMemory || PrivateFiles.delete(storage);
        });
    }
}
