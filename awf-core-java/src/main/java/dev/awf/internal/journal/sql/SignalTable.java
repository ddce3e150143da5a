package dev.awf.internal.journal.sql;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.Signal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The signals that have been sent to runs. Changes are made within a transaction. */
record SignalTable(SqlDatabase sql) {
    /** False if it repeats an id. */
    boolean add(RunRecord run, long number, Signal signal) {
        if (run.end() != null) {
            throw new CodedException(
                    ErrorCode.RUN_FINISHED,
                    "run " + run.id() + " has ended as " + run.status().label());
        }
        if (!signal.id().isEmpty() && sql.any("SELECT 1 FROM signals WHERE run = ? AND id = ?", number, signal.id())) {
            return false;
        }
        if (sql.any(
                "SELECT 1 FROM signals WHERE run = ? AND data IS NOT NULL LIMIT 1 OFFSET ?",
                number,
                Signal.MAX_UNTAKEN - 1)) {
            throw Signal.backlog(run.id());
        }
        sql.execute(
                "INSERT INTO signals (run, name, id, data, sent_by, at) VALUES (?, ?, ?, ?, ?, ?)",
                number,
                signal.name(),
                signal.id().isEmpty() ? null : signal.id(),
                Json.write(signal.data()),
                signal.by(),
                signal.at().toEpochMilli());
        if (run.details().waits().stream().anyMatch(wait -> wait.name().equals(signal.name()))) {
            sql.execute("UPDATE runs SET deadline = 0 WHERE number = ?", number);
        }
        return true;
    }

    Claim.@Nullable Untaken next(long run, String name, @Nullable Instant until) {
        return sql.first(
                row -> new Claim.Untaken(
                        row.getLong(1),
                        new Signal(
                                name,
                                sql.json(row.getString(2)),
                                row.getString(3),
                                Instant.ofEpochMilli(row.getLong(4)),
                                "")),
                "SELECT number, data, sent_by, at FROM signals" + sql.dialect().usingIndex("signals_untaken")
                        + " WHERE run = ? AND name = ? AND data IS NOT NULL AND at <= ? ORDER BY number LIMIT 1",
                run,
                name,
                until == null ? Long.MAX_VALUE : until.toEpochMilli());
    }

    /** Only its id stays, by which a repeat is still known. */
    void take(long signal) {
        sql.execute("DELETE FROM signals WHERE number = ? AND id IS NULL", signal);
        sql.execute("UPDATE signals SET data = NULL WHERE number = ?", signal);
    }
}
