package dev.awf.internal.journal.sql;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.sql.Row;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.spi.Usage;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The table of runs. */
public record RunTable(SqlDatabase sql, RunOwners owners, ProjectPaths projects) {
    /** How long whoever answers or cancels a waiting run has for taking it, before anybody else wakes it. */
    private static final long HEAD_START_MILLIS = 5000;

    /** The run becomes due at the time that is the first parameter, unless it is so earlier. */
    static final String DUE_BY = "deadline = CASE WHEN deadline < ?1 THEN deadline ELSE ?1 END";

    private static final String NEWEST_FIRST = " ORDER BY started_at DESC, number DESC";

    private static final String COLUMNS = """
            SELECT *,
              coalesce(ended_at, (SELECT at FROM events WHERE run = number ORDER BY pos DESC LIMIT 1)) AS updated_at,
              CASE WHEN ended_at IS NULL
                THEN (SELECT path FROM events WHERE run = number AND path <> '' ORDER BY pos DESC LIMIT 1) END AS path""";

    /** A run with its number, and the position and number of its last event. */
    public record Stored(long number, RunRecord run, long pos, long seq) {}

    static long afterHeadStart() {
        return System.currentTimeMillis() + HEAD_START_MILLIS;
    }

    public long number(String id) {
        return number(id, "");
    }

    /** As {@link #number}, and no other transaction can change the run until this one ends. */
    long lock(String id) {
        return number(id, sql.dialect().forUpdate());
    }

    private long number(String id, String suffix) {
        Long number = sql.first(row -> row.getLong(1), "SELECT number FROM runs WHERE id = ?" + suffix, id);
        if (number == null) {
            throw RunStore.notFound(id);
        }
        return number;
    }

    /** The run of a caller who has just become its owner, so that it counts as having none. */
    public Stored claimed(String id) {
        Stored stored = sql.first(
                row -> {
                    RunStatus status = status(row);
                    return new Stored(
                            row.getLong("number"),
                            record(row, status == RunStatus.RUNNING ? RunStatus.INTERRUPTED : status),
                            row.getLong("last_pos"),
                            row.getLong("last_seq"));
                },
                COLUMNS + ", (SELECT max(pos) FROM events WHERE run = number) AS last_pos,"
                        + " (SELECT seq FROM events WHERE run = number ORDER BY pos DESC LIMIT 1) AS last_seq"
                        + " FROM runs WHERE id = ?",
                id);
        if (stored == null) {
            throw RunStore.notFound(id);
        }
        return stored;
    }

    List<RunRecord> find(RunQuery query) {
        RunConditions conditions = new RunConditions(query, sql.dialect(), projects);
        String owned = owners.ownedCondition();
        if (owned.isEmpty()) {
            return findAskingOwners(query, conditions);
        }
        if (query.accepts(RunStatus.RUNNING) != query.accepts(RunStatus.INTERRUPTED)) {
            conditions.add("(status <> 'running' OR " + (query.accepts(RunStatus.RUNNING) ? "" : "NOT ") + owned + ")");
        }
        int limit = query.filter().limit();
        return select(
                query,
                row -> !row.getBoolean("owned"),
                COLUMNS + ", status = 'running' AND " + owned + " AS owned" + conditions.fromWhere() + NEWEST_FIRST
                        + (limit > 0 ? " LIMIT " + limit : ""),
                conditions.parameters());
    }

    /** A run that ends just after its row is read has no owner either. Only one that is seen so twice is interrupted. */
    private List<RunRecord> findAskingOwners(RunQuery query, RunConditions conditions) {
        String select = COLUMNS + conditions.fromWhere() + NEWEST_FIRST;
        Set<String> unowned = new HashSet<>();
        List<RunRecord> found = select(
                query,
                row -> !owners.isOwned(row.getLong("number")) && unowned.add(row.getString("id")),
                select,
                conditions.parameters());
        if (found.stream().noneMatch(run -> run.status() == RunStatus.INTERRUPTED)) {
            return found;
        }
        return select(
                query,
                row -> unowned.contains(row.getString("id")) && !owners.isOwned(row.getLong("number")),
                select,
                conditions.parameters());
    }

    private List<RunRecord> select(
            RunQuery query, SqlDatabase.RowReader<Boolean> interrupted, String select, Object[] parameters) {
        List<RunRecord> runs = new ArrayList<>();
        sql.scan(
                row -> {
                    RunStatus status = status(row);
                    if (status == RunStatus.RUNNING && interrupted.read(row)) {
                        status = RunStatus.INTERRUPTED;
                    }
                    if (query.accepts(status)) {
                        runs.add(record(row, status));
                    }
                    return !query.isFull(runs.size());
                },
                select,
                parameters);
        return runs;
    }

    Map<RunStatus, Journal.Tally> count(RunQuery query) {
        RunConditions conditions = new RunConditions(query, sql.dialect(), projects);
        // One pass with no sort, which grouping would need.
        String sums = Arrays.stream(RunStatus.values())
                .map(status ->
                        "count(*) FILTER (WHERE status = '%1$s'), sum(ended_at - started_at) FILTER (WHERE status = '%1$s')"
                                .formatted(status.label()))
                .collect(Collectors.joining(", "));
        return requireNonNull(
                sql.first(RunTable::tallies, "SELECT " + sums + conditions.fromWhere(), conditions.parameters()));
    }

    private static Map<RunStatus, Journal.Tally> tallies(Row row) throws SQLException {
        Map<RunStatus, Journal.Tally> tallies = new EnumMap<>(RunStatus.class);
        int column = 1;
        for (RunStatus status : RunStatus.values()) {
            tallies.put(status, new Journal.Tally(row.getLong(column), Duration.ofMillis(row.getLong(column + 1))));
            column += 2;
        }
        return tallies;
    }

    private static RunStatus status(Row row) throws SQLException {
        try {
            return RunStatus.of(row.getString("status"));
        } catch (IllegalArgumentException e) {
            throw CodedException.damagedRun(e);
        }
    }

    private RunRecord record(Row row, RunStatus status) throws SQLException {
        try {
            return read(row, status);
        } catch (IllegalArgumentException | EvaluationException e) {
            throw CodedException.damagedRun(e);
        }
    }

    private RunRecord read(Row row, RunStatus status) throws SQLException {
        String code = row.getString("error_code");
        RunRecord.Cause cause = code == null
                ? null
                : new RunRecord.Cause(
                        ErrorCode.of(code),
                        row.getString("error_message"),
                        row.getString("error_step"),
                        row.getString("error_hint"),
                        null);
        return new RunRecord(
                row.getString("id"),
                row.getString("workflow_name"),
                projects.local(row.getString("directory")),
                new RunRecord.Starter(row.getString("started_by"), row.getString("user")),
                status,
                Instant.ofEpochMilli(row.getLong("started_at")),
                Instant.ofEpochMilli(row.getLong("updated_at")),
                requireNonNullElse(row.getString("path"), ""),
                status.hasEnded()
                        ? new RunRecord.End(status, row.getInt("exit_code"), row.getString("result"), cause)
                        : null,
                details(row, status));
    }

    private static RunRecord.Details details(Row row, RunStatus status) throws SQLException {
        Map<String, String> labels = new LinkedHashMap<>();
        Values.map(json(row, "labels")).forEach((name, value) -> labels.put(name, Values.text(value)));
        List<Wait> waits = new ArrayList<>();
        if (status == RunStatus.WAITING) {
            Values.list(json(row, "waits")).forEach(wait -> waits.add(Wait.of(Doc.of(wait))));
        }
        boolean rests = status == RunStatus.WAITING || status == RunStatus.QUEUED;
        return new RunRecord.Details(
                labels,
                requireNonNullElse(row.getString("concurrency_key"), ""),
                waits,
                rests ? row.getTime("deadline") : null,
                requireNonNullElse(row.getString("blocked_by"), ""),
                OwnerKind.valueOf(row.getString("carrier").toUpperCase(Locale.ROOT)),
                row.getInt("cancels") > 0,
                hasSpent(row) ? CallTable.usage(row) : Usage.NONE,
                requireNonNullElse(row.getString("version"), ""));
    }

    /** Asked first, so that a run without agents loads nothing of the ledger. */
    private static boolean hasSpent(Row row) throws SQLException {
        return row.getLong("tokens_input") > 0 || row.getLong("tokens_output") > 0 || row.getLong("nano_usd") > 0;
    }

    private static @Nullable Object json(Row row, String column) throws SQLException {
        String stored = row.getString(column);
        return stored == null ? null : JsonReader.readStored(stored);
    }

    /** A run that no process has becomes due a little later, in case the caller dies before it has ended the run. */
    static void requestCancel(SqlDatabase sql, String id, String user, boolean counts) {
        sql.execute(
                "UPDATE runs SET " + DUE_BY + ", cancelled_by = coalesce(cancelled_by, ?2),"
                        + " cancels = CASE WHEN cancels = 0 THEN 1 ELSE cancels + ?3 END WHERE id = ?4 AND ended_at IS NULL",
                afterHeadStart(),
                user,
                counts ? 1 : 0,
                id);
    }
}
