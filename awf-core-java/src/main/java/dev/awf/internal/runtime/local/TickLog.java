package dev.awf.internal.runtime.local;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.sql.Row;
import dev.awf.internal.base.sql.Schema;
import dev.awf.internal.base.sql.SideStores;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.runtime.Tick;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How far each schedule has got, and which tick started which run. Processes share it. */
public final class TickLog implements SideStores.Store {

    /** No tick of a schedule up to its {@code settled} fires any more. Times are milliseconds since the epoch. */
    private static final String FIRST = """
            CREATE TABLE schedules (key TEXT PRIMARY KEY, settled INTEGER NOT NULL) WITHOUT ROWID;
            CREATE TABLE ticks (
              run_id TEXT NOT NULL UNIQUE, schedule TEXT NOT NULL, at INTEGER NOT NULL, caught_up INTEGER NOT NULL,
              behind TEXT NOT NULL, UNIQUE (schedule, at));
            """;

    private static final String FIRST_IN_POSTGRES = """
            CREATE TABLE schedules (key text PRIMARY KEY, settled bigint NOT NULL);
            CREATE TABLE ticks (
              rowid bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, run_id text NOT NULL UNIQUE,
              schedule text NOT NULL, at bigint NOT NULL, caught_up bigint NOT NULL, behind text NOT NULL,
              UNIQUE (schedule, at));
            """;

    private static final String TICK = "SELECT run_id, schedule, at, caught_up, behind FROM ticks WHERE ";
    private static final int SWEPT_AT_ONCE = 500;

    private final SqlDatabase sql;
    private long swept;

    public TickLog(SideStores stores) {
        sql = stores.open(new Schema("triggers", List.of(FIRST), List.of(FIRST_IN_POSTGRES)));
    }

    /** The moment up to which a schedule is settled. For one that is new, that is {@code now} from here on. */
    public Instant see(String schedule, Instant now) {
        sql.execute("INSERT INTO schedules VALUES (?, ?) ON CONFLICT DO NOTHING", schedule, now.toEpochMilli());
        return settled(schedule);
    }

    /** Gives up every tick until then. */
    public void skip(String schedule, Instant until) {
        sql.execute(
                "UPDATE schedules SET settled = ?1 WHERE key = ?2 AND settled < ?1", until.toEpochMilli(), schedule);
    }

    /**
     * Fires or drops a tick, unless any process has settled it or a later one.
     *
     * <p>It holds no lock while it calls out, so a process that is paused or killed keeps no other from the tick. The
     * first to decide does so for all: a tick that is to fire gets a row, with the id of its run. Whoever finds that row
     * starts the run, which is stored only once since its id is the same.
     *
     * @param upTo how far the schedule is settled once the tick has fired: {@code at}, or less to leave earlier ticks open
     * @param decide gives the id of the run that the tick's would wait for, or empty; null to drop the tick
     * @param start must start no second run with the tick's id
     */
    public void settle(
            String schedule,
            Instant at,
            boolean caughtUp,
            Instant upTo,
            Supplier<@Nullable String> decide,
            Consumer<Tick> start) {
        if (!settled(schedule).isBefore(at)) {
            return;
        }
        String behind = decide.get();
        if (behind == null) {
            skip(schedule, at);
        } else {
            sql.execute(
                    "INSERT INTO ticks (run_id, schedule, at, caught_up, behind) SELECT ?1, key, ?2, ?3, ?4"
                            + " FROM schedules WHERE key = ?5 AND settled < ?2"
                            + sql.dialect().forUpdate()
                            + " ON CONFLICT DO NOTHING",
                    UUID.randomUUID().toString(),
                    at.toEpochMilli(),
                    caughtUp ? 1 : 0,
                    behind,
                    schedule);
        }
        Tick tick = sql.first(TickLog::read, TICK + "schedule = ? AND at = ?", schedule, at.toEpochMilli());
        if (tick != null) {
            start.accept(tick);
            skip(schedule, upTo);
        }
    }

    /** Null if no schedule started this run. */
    public @Nullable Tick of(String runId) {
        return sql.first(TickLog::read, TICK + "run_id = ?", runId);
    }

    /** Looks at the next few ticks from before then, and forgets those that have no run. For one thread. */
    public void sweep(Instant before, Predicate<String> isStored) {
        List<Map.Entry<Long, String>> batch = sql.all(
                row -> Map.entry(row.getLong(1), row.getString(2)),
                "SELECT rowid, run_id FROM ticks WHERE rowid > ? AND at < ? ORDER BY rowid LIMIT ?",
                swept,
                before.toEpochMilli(),
                SWEPT_AT_ONCE);
        swept = batch.isEmpty() ? 0 : batch.get(batch.size() - 1).getKey();
        for (Map.Entry<Long, String> each : batch) {
            if (!isStored.test(each.getValue())) {
                sql.execute("DELETE FROM ticks WHERE run_id = ?", each.getValue());
            }
        }
    }

    private Instant settled(String schedule) {
        Long millis = sql.first(row -> row.getLong(1), "SELECT settled FROM schedules WHERE key = ?", schedule);
        return Instant.ofEpochMilli(requireNonNull(millis, schedule));
    }

    private static Tick read(Row row) throws SQLException {
        return new Tick(
                row.getString(1),
                row.getString(2),
                Instant.ofEpochMilli(row.getLong(3)),
                row.getLong(4) != 0,
                row.getString(5));
    }

    @Override
    public void close() {
        sql.close();
    }
}
