package dev.awf.internal.journal.sql;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.OutputFolder;
import dev.awf.internal.base.output.RunOutputs;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.OwnQuestions;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.Receipt;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.UsageQuery;
import dev.awf.internal.journal.UsageRow;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the journals in SQLite and in PostgreSQL share, which is all but ownership and files. */
public abstract class SqlJournal implements Journal {
    private static final int PAGE_ROWS = 512;

    private static final List<String> TABLES_OF_A_RUN =
            List.of("events", "questions", "aliases", "checkpoints", "pins", "signals", "labels", "inputs");

    protected final SqlDatabase sql;
    private final RunTable runs;
    private final CancelWatch cancels = new CancelWatch(this::toBeCancelled);

    protected SqlJournal(RunTable runs) {
        this.runs = runs;
        sql = runs.sql();
    }

    protected final RunTable runs() {
        return runs;
    }

    protected final Claim claimOf(RunTable.Stored stored, RunLock lock) {
        return new SqlClaim(
                this, stored.run(), new EventWriter(sql, stored.number(), stored.pos(), stored.seq()), lock);
    }

    /** Stores a line of the ledger, within the commit of its event. No run has the number 0. */
    public void storeCall(long number, RunRecord run, Event line) {
        new CallTable(sql, runs.projects()).store(number, run, line);
    }

    @Override
    public Receipt.@Nullable Kept receipt(String key) {
        return new ReceiptTable(sql).find(key);
    }

    @Override
    public List<RunRecord> find(RunQuery query) {
        return runs.find(query);
    }

    @Override
    public Map<RunStatus, Tally> count(RunQuery query) {
        return runs.count(query);
    }

    @Override
    public List<VersionInUse> unfinishedVersions() {
        return sql.all(
                row -> new VersionInUse(row.getString(1), row.getString(2), row.getLong(3)),
                "SELECT workflow_name, version, count(*) FROM runs"
                        + sql.dialect().usingIndex("runs_unfinished")
                        + " WHERE ended_at IS NULL GROUP BY workflow_name, version ORDER BY workflow_name, version");
    }

    @Override
    public Map<Path, Set<String>> workflowsByProject() {
        Map<Path, Set<String>> names = new TreeMap<>();
        sql.scan(
                row -> {
                    names.computeIfAbsent(runs.projects().local(row.getString(1)), first -> new TreeSet<>())
                            .add(row.getString(2));
                    return true;
                },
                "SELECT DISTINCT directory, workflow_name FROM runs");
        return names;
    }

    @Override
    public Map<String, Map<String, String>> searchableInputs(List<String> ids) {
        Map<String, Map<String, String>> inputs = new HashMap<>();
        sql.scan(
                row -> {
                    inputs.computeIfAbsent(row.getString(1), first -> new TreeMap<>())
                            .put(row.getString(2), row.getString(3));
                    return true;
                },
                "SELECT id, name, value FROM runs JOIN inputs ON run = number WHERE id IN "
                        + sql.dialect().textsOf("?"),
                Json.write(ids));
        return inputs;
    }

    @Override
    public List<UsageRow> usage(UsageQuery query) {
        return new CallTable(sql, runs.projects()).sum(query);
    }

    @Override
    public @Nullable Alias alias(String id) {
        return sql.first(
                row -> new Alias(row.getString(1), row.getLong(2)),
                "SELECT runs.id, seq FROM aliases JOIN runs ON run = number WHERE aliases.id = ?",
                id);
    }

    @Override
    public OwnQuestions questions() {
        return new QuestionTable(sql, runs, null);
    }

    @Override
    public void read(String id, Consumer<Event> reader) {
        long unused = readFrom(id, 0, reader);
    }

    @Override
    public long readFrom(String id, long position, Consumer<Event> reader) {
        EventRows rows = new EventRows(sql, runs.number(id), position);
        for (List<EventRows.Row> page = rows.next(-1, PAGE_ROWS); !page.isEmpty(); page = rows.next(-1, PAGE_ROWS)) {
            page.forEach(row -> reader.accept(rows.decode(row)));
        }
        return rows.position();
    }

    /** An event that only a resume needs has the number of the one before it, and so never counts as the next. */
    @Override
    public List<Numbered> readAfter(String id, long seq, int limit) {
        EventRows rows = new EventRows(sql, runs.number(id), seq);
        List<Numbered> events = new ArrayList<>();
        while (events.size() < limit) {
            List<EventRows.Row> page = rows.next(seq + events.size(), Math.min(limit - events.size(), PAGE_ROWS));
            if (page.isEmpty()) {
                break;
            }
            for (EventRows.Row row : page) {
                if (row.seq() > seq + events.size()) {
                    events.add(new Numbered(row.seq(), rows.decode(row)));
                }
            }
        }
        return events;
    }

    @Override
    public boolean mayHave(String id, Event.Kind kind) {
        String query = "SELECT 1 FROM events WHERE run = ? AND kind = ? LIMIT 1";
        return sql.first(row -> true, query, runs.number(id), kind.id()) != null;
    }

    @Override
    public long lastSeq(String id) {
        return requireNonNullElse(
                sql.first(
                        row -> row.getLong(1),
                        "SELECT seq FROM events WHERE run = (SELECT number FROM runs WHERE id = ?) ORDER BY pos DESC LIMIT 1",
                        id),
                0L);
    }

    @Override
    public List<Event> memos(String id, long position) {
        return sql.all(
                row -> new Event(
                        Event.Kind.MEMO,
                        Instant.ofEpochMilli(row.getLong(1)),
                        row.getString(2),
                        Doc.of(sql.json(row.getString(3)))),
                "SELECT at, path, data FROM events" + sql.dialect().usingIndex("events_memos")
                        + " WHERE run = ? AND kind = 'step.memo' AND pos <= ? ORDER BY pos",
                runs.number(id),
                position);
    }

    @Override
    public @Nullable Doc checkpoint(String id) {
        return sql.first(
                row -> Doc.of(sql.json(row.getString(1))),
                "SELECT data FROM checkpoints WHERE run = ?",
                runs.number(id));
    }

    @Override
    public Map<String, String> pins(String id) {
        return new PinTable(sql).of(runs.number(id));
    }

    @Override
    public boolean signal(String id, Signal signal) {
        return sql.transaction(() -> {
            long number = runs.lock(id);
            return new SignalTable(sql).add(runs.claimed(id).run(), number, signal);
        });
    }

    @Override
    public List<String> keyQueue(Path project, String key, int limit) {
        return new KeyTable(sql).queue(runs.projects().stored(project), key, limit);
    }

    @Override
    public List<String> due(Instant now, @Nullable Path project, @Nullable OwnerKind ownerKind) {
        return sql.texts(
                "SELECT id FROM runs" + sql.dialect().usingIndex("runs_unfinished")
                        + " WHERE ended_at IS NULL AND status IN ('waiting', 'queued') AND deadline <= ?"
                        + " AND coalesce(directory = ?, TRUE) AND coalesce(carrier = ?, TRUE) ORDER BY deadline, number",
                now.toEpochMilli(),
                project == null ? null : runs.projects().stored(project),
                ownerKind == null ? null : ownerKind.label());
    }

    @Override
    public void makeDue(String id) {
        sql.execute("UPDATE runs SET deadline = 0 WHERE id = ? AND status IN ('waiting', 'queued')", id);
    }

    @Override
    public void block(String id, String why) {
        sql.execute("UPDATE runs SET blocked_by = ? WHERE id = ? AND ended_at IS NULL", why, id);
    }

    @Override
    public void requestCancel(String id, String user) {
        RunTable.requestCancel(sql, id, user, false);
    }

    @Override
    public void countCancel(String id, String user) {
        RunTable.requestCancel(sql, id, user, true);
    }

    @Override
    public List<String> toBeCancelled() {
        return sql.texts("SELECT id FROM runs" + sql.dialect().usingIndex("runs_cancelled") + " WHERE cancels > 0");
    }

    @Override
    public Cancellation.Registration watchCancels(String id, Runnable action, Consumer<Throwable> onFailure) {
        return cancels.watch(id, action, onFailure);
    }

    @Override
    public void close() {
        cancels.close();
    }

    @Override
    public int prune(Instant before) {
        return prune(new RunQuery(), before, true);
    }

    @Override
    public int pruneEnded(Path project, Instant before) {
        return prune(new RunQuery().startedIn(project).statuses(RunStatus.ENDED), before, false);
    }

    private int prune(RunQuery among, Instant before, boolean interruptedToo) {
        int deleted = 0;
        for (RunRecord run : find(among.until(before))) {
            try (Claim claim = run.updatedAt().isBefore(before) ? claimUnlessDeleted(run.id()) : null) {
                if (claim != null
                        && claim.run().updatedAt().isBefore(before)
                        && (claim.run().end() != null
                                || (interruptedToo && claim.run().status() == RunStatus.INTERRUPTED))) {
                    deleted += delete(claim.run());
                }
            }
        }
        new ReceiptTable(sql).deleteExpired();
        new PinTable(sql).deleteUnused();
        sql.shrink();
        return deleted;
    }

    /** Another process may be pruning too. */
    private @Nullable Claim claimUnlessDeleted(String id) {
        try {
            return claim(id);
        } catch (CodedException e) {
            if (e.code() == ErrorCode.RUN_NOT_FOUND) {
                return null;
            }
            throw e;
        }
    }

    /** Deletes a run that nobody else has, and gives 1. Its output goes first, since nothing would name it afterwards. */
    protected final int delete(RunRecord run) {
        outputs(run.id()).delete();
        return sql.transaction(() -> {
            KeyTable keys = new KeyTable(sql);
            keys.lock(runs.projects().stored(run.directory()), run.details().key());
            long number = runs.lock(run.id());
            keys.release(number);
            for (String table : TABLES_OF_A_RUN) {
                sql.execute("DELETE FROM " + table + " WHERE run = ?", number);
            }
            return sql.update("DELETE FROM runs WHERE number = ?", number);
        });
    }

    @Override
    public void checkWritable() {
        sql.transaction(() -> {
            new ReceiptTable(sql).touch();
            return true;
        });
    }

    @Override
    public void limitWaiting(Duration limit) {
        sql.limitWaiting(limit);
    }

    @Override
    public RunOutputs outputs(String id) {
        return new OutputFolder(storage().resolve("runs").resolve(id));
    }

    @Override
    public String projectName(Path project) {
        return runs.projects().stored(project);
    }
}
