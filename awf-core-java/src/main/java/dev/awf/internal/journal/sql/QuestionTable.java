package dev.awf.internal.journal.sql;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.sql.Row;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.OwnQuestions;
import dev.awf.internal.journal.QuestionStore;
import dev.awf.internal.spi.Question;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The runs' questions. Any process may answer one; the run's owner takes the answer and closes it.
 *
 * @param lock that of the owner who makes the changes, if it is known
 */
record QuestionTable(
        SqlDatabase sql, RunTable runs, @Nullable RunLock lock) implements OwnQuestions {
    private static final String OF_RUN = " run = (SELECT number FROM runs WHERE id = ?)";

    @Override
    public List<Question> open(String runId) {
        return select(
                        " AND NOT closed AND verdict IS NULL AND coalesce(closes_at > ?, TRUE)",
                        runId,
                        System.currentTimeMillis())
                .stream()
                .map(Entry::question)
                .toList();
    }

    @Override
    public @Nullable Entry find(String runId, String id) {
        return select(" AND id = ?", runId, id).stream().findFirst().orElse(null);
    }

    private List<Entry> select(String condition, Object... parameters) {
        return sql.all(
                QuestionTable::entry,
                "SELECT * FROM questions WHERE" + OF_RUN + condition + " ORDER BY rowid",
                parameters);
    }

    private static Entry entry(Row row) throws SQLException {
        try {
            Question question = new Question(
                    row.getString("id"),
                    row.getString("path"),
                    row.getString("prompt"),
                    Values.list(JsonReader.read(row.getString("options"))).stream()
                            .map(Values::text)
                            .toList(),
                    row.getTime("deadline"));
            String verdict = row.getString("verdict");
            return new Entry(
                    question,
                    verdict == null
                            ? null
                            : new Question.Answer(verdict, row.getString("comment"), row.getString("answered_by")),
                    row.getBoolean("closed"));
        } catch (EvaluationException e) {
            throw CodedException.damagedRun(e);
        }
    }

    /** A waiting run becomes due a little later, in case the caller dies before it has woken the run. */
    @Override
    public boolean answer(String runId, String id, Question.Answer answer, Secrets secrets) {
        return sql.transaction(() -> {
            long run = runs.lock(runId);
            Question question = QuestionStore.choose(open(runId), runId, id, answer);
            sql.execute(
                    "UPDATE questions SET verdict = ?, comment = ?, answered_by = ? WHERE id = ? AND run = ?",
                    secrets.seal(answer.verdict()),
                    secrets.seal(answer.comment()),
                    answer.by(),
                    question.id(),
                    run);
            return sql.update(
                            "UPDATE runs SET " + RunTable.DUE_BY + " WHERE number = ?2 AND status = 'waiting'",
                            RunTable.afterHeadStart(),
                            run)
                    > 0;
        });
    }

    @Override
    public boolean withdraw(String runId, String id) {
        return change("UPDATE questions SET closed = TRUE WHERE verdict IS NULL AND id = ? AND" + OF_RUN, id, runId);
    }

    @Override
    public void closeAt(String runId, String id, @Nullable Instant time) {
        change(
                "UPDATE questions SET closes_at = ? WHERE id = ? AND" + OF_RUN,
                time == null ? null : time.toEpochMilli(),
                id,
                runId);
    }

    private boolean change(String update, @Nullable Object... parameters) {
        return sql.transaction(SqlClaim.LONGEST_WAIT, () -> {
            if (lock != null) {
                lock.verify();
            }
            return sql.update(update, parameters) > 0;
        });
    }

    void add(long run, Question question) {
        sql.execute(
                "INSERT INTO questions (run, id, path, prompt, options, deadline) VALUES (?, ?, ?, ?, ?, ?)",
                run,
                question.id(),
                question.path(),
                question.prompt(),
                Json.write(question.options()),
                question.deadline() == null ? null : question.deadline().toEpochMilli());
    }

    /** Closes all of a run's but these. A visit that was cut off may have withdrawn one of them, and never stored why. */
    void keepOnly(long run, List<String> ids) {
        String kept = sql.dialect().textsOf("?2");
        sql.execute(
                "UPDATE questions SET closed = id NOT IN " + kept + " WHERE run = ?1 AND (verdict IS NULL OR id NOT IN "
                        + kept + ")",
                run,
                Json.write(ids));
    }

    /** Whether the visit with this path has an answer to take, and no question that is still open. */
    boolean isAnswered(long run, String path) {
        String open = "SELECT 1 FROM questions WHERE run = ? AND path = ? AND NOT closed AND verdict IS ";
        return sql.any(open + "NOT NULL", run, path) && !sql.any(open + "NULL", run, path);
    }
}
