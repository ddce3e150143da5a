package dev.awf.internal.journal;

import dev.awf.internal.spi.Question;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The questions as a run's owner needs them. */
public interface OwnQuestions extends QuestionStore {
    /** A question, its answer (sealed) if it has one, and whether the run is done with it. */
    record Entry(Question question, Question.@Nullable Answer answer, boolean closed) {}

    @Nullable
    Entry find(String runId, String id);

    /** Closes a question unless it has an answer, and says whether it did. */
    boolean withdraw(String runId, String id);

    /** Has answers refused from this time on, or never if it is null. */
    void closeAt(String runId, String id, @Nullable Instant time);
}
