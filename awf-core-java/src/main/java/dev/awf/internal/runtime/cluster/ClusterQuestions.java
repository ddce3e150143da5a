package dev.awf.internal.runtime.cluster;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.journal.QuestionStore;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.spi.Question;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** The questions of a cluster's runs. A run's summary has those that it has asked, and its history the answers. */
record ClusterQuestions(ClusterStore store) implements QuestionStore {
    @Override
    public List<Question> open(String runId) {
        return store.unanswered(store.latest(runId));
    }

    /** The history orders the answers, so a sender finds out by its nonce whether its answer was the first. */
    @Override
    public boolean answer(String runId, String id, Question.Answer answer, Secrets secrets) {
        Cluster.Execution before = store.latest(runId);
        Question question = QuestionStore.choose(store.unanswered(before), runId, id, answer);
        if (before.summary().isClosed(question, Instant.now())) {
            throw new CodedException(
                    ErrorCode.RUN_NOT_WAITING,
                    "the answer is too late: a state around the question '" + question.id() + "' has timed out");
        }
        String nonce = UUID.randomUUID().toString();
        boolean sent = store.cluster()
                .answer(
                        runId,
                        ClusterCodec.write(question.id(), answer)
                                .put("nonce", nonce)
                                .build());
        if (!sent || !isFirst(runId, question, nonce)) {
            throw new CodedException(
                    ErrorCode.RUN_NOT_WAITING,
                    "run " + runId + " has no open question '" + question.id() + "' any more");
        }
        return before.summary().status() == RunStatus.WAITING;
    }

    /** Polls, because a signal sent during a workflow task enters the history only when that task ends. */
    private boolean isFirst(String runId, Question question, String nonce) {
        while (true) {
            Cluster.Execution execution = store.latest(runId);
            Doc first = store.events(execution).firstAnswer(question.id());
            if (first != null || execution.closedAt() != null) {
                return first != null && first.text("nonce").equals(nonce);
            }
            Threads.pause(ClusterStore.POLL_MILLIS);
        }
    }
}
