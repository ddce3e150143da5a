package dev.awf.internal.journal.sql;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.concurrent.Heap;
import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Continuing;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.KeyRequest;
import dev.awf.internal.journal.OwnQuestions;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.journal.sql.EventWriter.Encoded;
import dev.awf.internal.spi.Question;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Writes one run. Each event is one appended row, so a step costs the same however long the run. */
final class SqlClaim implements Claim {
    private static final int MAX_HELD = 3;

    /** A step's outcome is worth a long wait for the database, since giving up would repeat the step. */
    static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

    private final SqlJournal journal;
    private final SqlDatabase sql;
    private final KeyTable keys;
    private final QuestionTable questions;
    private final long number;
    private final RunLock lock;
    private final RunRecord run;

    /** Not a monitor: see {@link Mutex}. */
    private final ReentrantLock writing = new ReentrantLock();

    /** These change only once a commit has succeeded, so a commit that fails can be tried again. */
    private final List<Encoded> held = new ArrayList<>(MAX_HELD);

    private EventWriter events;
    private volatile String key;

    /** False for a new run that has neither asked nor waited, whose end then has less to clear. */
    private volatile boolean mayHaveWaited;

    private @Nullable CodedException failure;

    SqlClaim(SqlJournal journal, RunRecord run, EventWriter events, RunLock lock) {
        this.journal = journal;
        sql = events.sql();
        keys = new KeyTable(sql);
        questions = new QuestionTable(sql, journal.runs(), lock);
        number = events.run();
        this.lock = lock;
        this.run = run;
        this.events = events;
        key = run.details().key();
        mayHaveWaited = run.status() != RunStatus.RUNNING || events.pos() > 1;
    }

    @Override
    public RunRecord run() {
        return run;
    }

    @Override
    public OwnQuestions questions() {
        return questions;
    }

    @Override
    public void onLapse(Runnable action) {
        lock.onLapse(action);
    }

    @Override
    public void append(Event event) {
        commit(event, LONGEST_WAIT, List.of(), null);
    }

    @Override
    public void appendWithNext(Event event) {
        writing.lock();
        try {
            checkSound();
            if (held.size() < MAX_HELD && !event.kind().isModelCall()) {
                held.add(Encoded.of(event));
            } else {
                append(event);
            }
        } finally {
            writing.unlock();
        }
    }

    @Override
    public void flush() {
        commit(null, LONGEST_WAIT, List.of(), null);
    }

    /**
     * After one write has failed, so does every other, even if the disk has room again: what is stored must be the
     * beginning of the run's events, with none left out.
     */
    private void checkSound() {
        if (failure != null) {
            throw new CodedException(failure.code(), failure.getMessage(), failure.hint(), failure);
        }
    }

    private void commit(@Nullable Event last, Runnable with) {
        commit(last, LONGEST_WAIT, List.of(), () -> {
            with.run();
            return true;
        });
    }

    /**
     * Stores what is held, then {@code last}, then the changes that go {@code with} them, in one commit.
     *
     * @param wait null for as long as a request waits
     * @param changedKeys the concurrency keys whose queues those changes touch
     * @return what {@code with} gives
     */
    private boolean commit(
            @Nullable Event last, @Nullable Duration wait, List<String> changedKeys, @Nullable BooleanSupplier with) {
        Encoded encoded = last == null ? null : Encoded.of(last);
        writing.lock();
        try {
            checkSound();
            return Heap.retrying(() -> write(encoded, wait, changedKeys, with));
        } catch (CodedException e) {
            failure = requireNonNullElse(failure, e);
            throw e;
        } finally {
            writing.unlock();
        }
    }

    private boolean write(
            @Nullable Encoded last, @Nullable Duration wait, List<String> changedKeys, @Nullable BooleanSupplier with) {
        List<Encoded> rows = new ArrayList<>(held);
        if (last != null) {
            rows.add(last);
        }
        // A line of the ledger is never held, so it can only be the last of a commit.
        Event line = last != null && last.event().kind().isModelCall() ? last.event() : null;
        EventWriter[] next = {events};
        boolean result = false;
        if (with != null || line != null) {
            SqlDatabase.Work<Boolean> work = () -> {
                changedKeys.stream().sorted().forEach(changed -> keys.lock(project(), changed));
                lock.verify();
                next[0] = events.insert(rows);
                if (line != null) {
                    journal.storeCall(number, run, line);
                }
                return with != null && with.getAsBoolean();
            };
            if (rows.isEmpty()) {
                result = wait == null ? sql.transaction(work) : sql.transaction(wait, work);
            } else {
                result = sql.inserting(wait, work);
            }
        } else if (!rows.isEmpty()) {
            sql.append(LONGEST_WAIT, () -> next[0] = events.insertVerifying(rows, lock));
        }
        events = next[0];
        held.clear();
        lock.checkLapse();
        return result;
    }

    private String project() {
        return journal.runs().projects().stored(run.directory());
    }

    @Override
    public void reopen(Event event, Reopening reopening) {
        Continuing how = reopening.how();
        KeyRequest newKey = reopening.key();
        commit(event, null, newKey == null ? List.of(key) : List.of(key, newKey.key()), () -> {
            if (!how.alias().isEmpty()) {
                execute("INSERT INTO aliases VALUES (?2, ?1, ?3)", how.alias(), events.seq());
            }
            questions.keepOnly(number, reopening.keptQuestions());
            execute(
                    "UPDATE runs SET status = ?2, carrier = ?3, version = coalesce(?4, version), ended_at = NULL, deadline = NULL,"
                            + " blocked_by = NULL, exit_code = NULL, result = NULL, error_code = NULL WHERE number = ?1",
                    how.status().label(),
                    how.ownerKind().label(),
                    reopening.version());
            if (newKey != null) {
                keys.request(number, project(), newKey, how.user());
            } else if (!key.isEmpty() && keys.blockingHolder(number) != null) {
                execute("UPDATE runs SET status = 'queued' WHERE number = ?1");
            }
            if (reopening.repins()) {
                execute("DELETE FROM pins WHERE run = ?1");
            }
            new PinTable(sql).add(number, reopening.pins());
            return true;
        });
        key = newKey == null ? key : newKey.key();
    }

    @Override
    public void pin(Map<String, String> texts) {
        commit(null, () -> new PinTable(sql).add(number, texts));
    }

    @Override
    public @Nullable Untaken nextSignal(String name, @Nullable Instant until) {
        return new SignalTable(sql).next(number, name, until);
    }

    @Override
    public void take(Event event, long signal) {
        commit(event, () -> new SignalTable(sql).take(signal));
    }

    @Override
    public @Nullable String blockingHolder() {
        return keys.blockingHolder(number);
    }

    @Override
    public void markRunning() {
        commit(
                null,
                () -> execute(
                        "UPDATE runs SET status = 'running', deadline = NULL, blocked_by = NULL WHERE number = ?1"));
    }

    @Override
    public void ask(Event event, Question question) {
        mayHaveWaited = true;
        commit(event, () -> questions.add(number, question));
    }

    /** Whoever stored the answer may not have known every secret to seal. */
    @Override
    public void accept(Event event, String questionId) {
        commit(
                event,
                () -> execute(
                        "UPDATE questions SET closed = TRUE, verdict = ?3, comment = ?4 WHERE run = ?1 AND id = ?2",
                        questionId,
                        event.data().text("verdict"),
                        event.data().text("comment")));
    }

    @Override
    public boolean park(Parking parking) {
        mayHaveWaited = true;
        return commit(null, LONGEST_WAIT, List.of(), () -> {
            boolean parks = cancels().count() <= parking.cancels()
                    && parking.waits().stream().noneMatch(this::hasArrived);
            if (parks) {
                store(parking);
            }
            return parks;
        });
    }

    /** An answer that no branch is waiting for is no reason to stay: it would keep the run from ever waiting. */
    private boolean hasArrived(Wait wait) {
        if (wait.kind() == Wait.Kind.APPROVAL) {
            return questions.isAnswered(number, wait.path());
        }
        return wait.kind() == Wait.Kind.SIGNAL && nextSignal(wait.name(), wait.until()) != null;
    }

    private void store(Parking parking) {
        if (parking.checkpoint() != null) {
            execute(
                    "INSERT INTO checkpoints VALUES (?1, ?2) ON CONFLICT (run) DO UPDATE SET data = excluded.data",
                    Json.write(parking.checkpoint().fields()));
        }
        execute(
                "UPDATE runs SET status = 'waiting', deadline = ?2, waits = ?3 WHERE number = ?1",
                parking.dueAt() == null ? null : parking.dueAt().toEpochMilli(),
                Json.write(parking.waits().stream().map(Wait::toData).toList()));
    }

    @Override
    public void end(Event event, RunRecord.End end) {
        RunRecord.Cause cause = end.cause();
        commit(event, LONGEST_WAIT, List.of(key), () -> {
            // After a lack of memory the run goes on as after a kill, so an answer is still there to be taken.
            boolean keepsAnswers = cause != null && cause.code() == ErrorCode.OUT_OF_MEMORY;
            if (mayHaveWaited) {
                execute("UPDATE questions SET closed = TRUE WHERE run = ?1"
                        + (keepsAnswers ? " AND verdict IS NULL" : ""));
                execute("DELETE FROM checkpoints WHERE run = ?1");
            }
            if (!key.isEmpty()) {
                keys.release(number);
            }
            execute(
                    "UPDATE runs SET status = ?2, ended_at = ?3, cancelled_by = NULL, cancels = 0, blocked_by = NULL, exit_code = ?4,"
                            + " result = ?5, error_code = ?6, error_message = ?7, error_step = ?8, error_hint = ?9"
                            + lock.assignmentsAtEnd() + " WHERE number = ?1",
                    end.status().label(),
                    event.at().toEpochMilli(),
                    end.exitCode(),
                    end.result(),
                    cause == null ? null : cause.code().id(),
                    cause == null ? null : cause.message(),
                    cause == null ? null : cause.step(),
                    cause == null ? null : cause.hint());
            return true;
        });
        lock.ended();
    }

    /** The run's number is the first parameter. */
    private void execute(String statement, @Nullable Object... others) {
        Object[] parameters = new Object[others.length + 1];
        parameters[0] = number;
        System.arraycopy(others, 0, parameters, 1, others.length);
        sql.execute(statement, parameters);
    }

    @Override
    public Cancels cancels() {
        Cancels found = sql.first(
                row -> new Cancels(row.getInt("cancels"), requireNonNullElse(row.getString("cancelled_by"), "")),
                "SELECT cancels, cancelled_by FROM runs WHERE number = ?",
                number);
        return requireNonNullElse(found, new Cancels(0, ""));
    }

    /** What is still held may be a step's outcome, which gets a last try even after a failure. */
    @Override
    public void close() {
        writing.lock();
        try (lock) {
            if (!held.isEmpty()) {
                boolean unused = Heap.retrying(() -> write(null, null, List.of(), () -> true));
            }
        } catch (CodedException e) {
            if (failure == null) {
                throw e;
            }
        } finally {
            writing.unlock();
        }
    }
}
