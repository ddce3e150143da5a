package dev.awf.internal.journal.postgres;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.RunOutputs;
import dev.awf.internal.base.postgres.PostgresErrors;
import dev.awf.internal.base.postgres.PostgresSql;
import dev.awf.internal.base.sql.Schema;
import dev.awf.internal.base.sql.SideStores;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.KeyRequest;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.sql.NewRun;
import dev.awf.internal.journal.sql.ProjectPaths;
import dev.awf.internal.journal.sql.RunTable;
import dev.awf.internal.journal.sql.SqlJournal;
import dev.awf.internal.language.model.Concurrency;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The journal in a schema of PostgreSQL, which any number of replicas share. */
public final class PostgresJournal extends SqlJournal {
    public static final String DEFAULT_SCHEMA = "awf";

    private static final int NUMBERS_AT_ONCE = 32;

    /** The id is null, and so refused, if it is another run's alias. */
    private static final String INSERT =
            "INSERT INTO runs (" + NewRun.COLUMNS + ", number, epoch, owner, deadline) VALUES"
                    + " ((SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM aliases WHERE id = ?1))" + ", ?".repeat(14) + ")";

    /**
     * When another claim has changed the row since the statement began, PostgreSQL checks the row's columns again, but
     * looks up no lease for its new owner. So the epoch must still be the one that was seen unowned.
     */
    private static final String CLAIM = "UPDATE runs SET owner = ?1, epoch = ?2 WHERE number = (SELECT number FROM runs"
            + " WHERE id = ?3 AND epoch = (SELECT epoch FROM runs WHERE id = ?3 AND NOT " + Lease.OWNED
            + ") FOR UPDATE SKIP LOCKED)";

    private final PostgresSql postgres;
    private final Lease lease;
    private final Path storage;
    private final SideStores sideStores;

    /** Fetched ahead, so that all the rows of a new run can be sent at once. */
    private final Queue<Long> numbers = new ConcurrentLinkedQueue<>();

    private PostgresJournal(PostgresSql postgres, Lease lease, ProjectPaths projects, Path storage) {
        super(new RunTable(postgres, lease, projects));
        this.postgres = postgres;
        this.lease = lease;
        this.storage = storage;
        sideStores = SideStores.inPostgres(this::withTables, this::projectName);
    }

    private SqlDatabase withTables(Schema tables) {
        postgres.migrate(tables);
        return postgres;
    }

    /**
     * Creates or migrates the schema if need be.
     *
     * @param storage for the files that stay on this machine
     * @param application the working directory of a program, whose replicas are one project wherever each is installed;
     *     null for a command or a server
     */
    public static PostgresJournal open(DataSource source, String schema, Path storage, @Nullable Path application) {
        return open(source, schema, storage, application, System::nanoTime);
    }

    static PostgresJournal open(
            DataSource source, String schema, Path storage, @Nullable Path application, LongSupplier nanoTime) {
        PostgresSql postgres = new PostgresSql(source, schema);
        postgres.migrate(PostgresSchema.in(postgres.quotedSchema()));
        ProjectPaths projects = ProjectPaths.AS_THEY_ARE;
        if (application != null) {
            postgres.execute(
                    "INSERT INTO application (directory) VALUES (?) ON CONFLICT DO NOTHING", application.toString());
            projects = new ProjectPaths(
                    application.toString(),
                    postgres.texts("SELECT directory FROM application").get(0));
        }
        Lease lease = new Lease(postgres, nanoTime);
        if (application == null) {
            DeadProcesses.endLeases(postgres, lease);
        }
        return new PostgresJournal(postgres, lease, projects, storage);
    }

    @Override
    public boolean hasLeases() {
        return true;
    }

    @Override
    public <T extends @Nullable Object> T within(Connection connection, Supplier<T> work) {
        return postgres.within(connection, work);
    }

    @Override
    public BooleanSupplier isUncommitted() {
        String transaction =
                sql.texts("SELECT CAST(pg_current_xact_id() AS text)").get(0);
        return () -> sql.any("SELECT 1 WHERE pg_xact_status(CAST(? AS xid8)) = 'in progress'", transaction);
    }

    /** In a caller's transaction the run gets no owner, and is due: whoever first sees it after the commit takes it. */
    @Override
    public Claim create(RunRecord run, Start start, Event started) {
        NewRun rows = new NewRun(sql, runs().projects(), run, start, started);
        long number = nextNumber();
        if (postgres.isCallers()) {
            requireFreshReads(start.key());
            return claimOf(insert(rows, number, 0, null), () -> {});
        }
        Lease.Held lock = lease.lockFor(run.id()).of(number);
        return claiming(lock, () -> claimOf(insert(rows, number, lock.epoch, lease.owner()), lock));
    }

    /** An old snapshot may lack a key's holder, or have one that has ended. A queued run looks again when it is woken. */
    private void requireFreshReads(KeyRequest key) {
        if (!key.key().isEmpty()
                && key.onConflict() != Concurrency.OnConflict.QUEUE
                && sql.any(
                        "SELECT 1 WHERE current_setting('transaction_isolation') IN ('repeatable read', 'serializable')")) {
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    "this transaction's snapshot cannot tell which run holds the key '" + key.key() + "'",
                    "start the run in a READ COMMITTED transaction or in none, or let it queue for its key");
        }
    }

    /** The snapshot of a caller's transaction may lack the signal that this one repeats. */
    @Override
    public boolean signal(String id, Signal signal) {
        try {
            return super.signal(id, signal);
        } catch (CodedException e) {
            if (postgres.isCallers() && PostgresErrors.is(e, PostgresErrors.UNIQUE_VIOLATION)) {
                return false;
            }
            throw e;
        }
    }

    private RunTable.Stored insert(NewRun rows, long number, long epoch, @Nullable Long owner) {
        List<@Nullable Object> values = new ArrayList<>(rows.values());
        Collections.addAll(values, number, epoch, owner, owner == null ? Long.valueOf(0) : null);
        try {
            SqlDatabase.Work<RunTable.Stored> work = () -> {
                rows.prepare();
                sql.execute(INSERT, values.toArray());
                return rows.attach(number);
            };
            // A second try would take the first one's receipt for another request's.
            return rows.start().receipt() == null ? sql.inserting(null, work) : sql.transaction(work);
        } catch (CodedException e) {
            boolean inUse = PostgresErrors.is(e, PostgresErrors.NOT_NULL_VIOLATION)
                    || (PostgresErrors.is(e, PostgresErrors.UNIQUE_VIOLATION)
                            && String.valueOf(e.getMessage()).contains("runs_id_key"));
            throw inUse ? new IdInUse() : e;
        }
    }

    private long nextNumber() {
        while (true) {
            Long number = numbers.poll();
            if (number != null) {
                return number;
            }
            numbers.addAll(sql.all(
                    row -> row.getLong(1),
                    "SELECT nextval('" + postgres.quotedSchema() + ".run_numbers') FROM generate_series(1, "
                            + NUMBERS_AT_ONCE + ")"));
        }
    }

    /** A run whose row another transaction has locked counts as owned, since that may be an application's, and long. */
    @Override
    public @Nullable Claim claim(String id) {
        Lease.Held lock = lease.lockFor(id);
        Optional<RunTable.Stored> stored = claiming(
                lock,
                () -> sql.transaction(() -> {
                    int taken = sql.update(CLAIM, lease.owner(), lock.epoch, id);
                    RunTable.Stored run = runs().claimed(id);
                    return taken == 0 ? Optional.empty() : Optional.of(run);
                }));
        if (stored.isEmpty()) {
            lock.discard();
            return null;
        }
        return claimOf(stored.get(), lock.of(stored.get().number()));
    }

    /** A claim that has failed may have been committed all the same. */
    private static <T> T claiming(Lease.Held lock, Supplier<T> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            lock.close();
            throw e;
        }
    }

    @Override
    public boolean isOwned(String id) {
        return lease.isOwned(runs().number(id));
    }

    @Override
    public List<String> orphans(@Nullable Path project, OwnerKind ownerKind) {
        return sql.texts(
                "SELECT id FROM runs WHERE ended_at IS NULL AND status IN ('running', 'queued') AND carrier = ?"
                        + " AND coalesce(directory = ?, TRUE) AND NOT " + Lease.OWNED
                        + " AND NOT EXISTS (SELECT 1 FROM keys own JOIN keys other USING (project, key)"
                        + " WHERE own.run = number AND other.turn < own.turn) ORDER BY started_at, number",
                ownerKind.label(),
                project == null ? null : runs().projects().stored(project));
    }

    @Override
    public Cancellation.Registration announce(String topic) {
        return lease.announce(topic);
    }

    @Override
    public boolean isAnnounced(String topic) {
        return lease.isAnnounced(topic);
    }

    /** The set of transactions that have ended, in any database of the server. So no writer has to count its changes. */
    @Override
    public long foreignChanges() {
        return sql.all(row -> row.getLong(1), "SELECT hashtextextended(CAST(pg_current_snapshot() AS text), 0)")
                .get(0);
    }

    @Override
    public RunOutputs outputs(String id) {
        return OutputChunks.of(sideStores, id, storage);
    }

    @Override
    public int prune(Instant before) {
        OutputChunks.deleteUnowned(sideStores);
        return super.prune(before);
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
        postgres.stopWaiting();
        sideStores.close();
        lease.close();
    }
}
