package dev.awf.internal.runtime.local;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.OwnQuestions;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.QuestionStore;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.AdmittedRun;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import org.jspecify.annotations.Nullable;

/** Stores an answer, and sees to it that a run which was waiting for it goes on. */
record Responder(LocalBackend backend, LocalRunner runner, RunRequest request) {
    private static final int POLL_MILLIS = 25;
    private static final int HANDOVER_TRIES = 200;

    /** See {@link RunService#respond}. */
    @Nullable
    ActiveRun respond(RunRecord run, String questionId, Question.Answer answer) {
        Journal journal = runner.journal();
        Question question = QuestionStore.choose(journal.questions().open(run.id()), run.id(), questionId, answer);
        boolean leftToServer = request.ownerKind() == OwnerKind.CLI
                && !request.continuesHere()
                && run.details().ownerKind() == OwnerKind.SERVER
                && run.details().blockedBy().isEmpty()
                && journal.isServed(run.directory());
        boolean leftToOthers = leftToServer || backend.isLeftToOthers(run);
        long seq = journal.lastSeq(run.id());
        if (!journal.questions().answer(run.id(), question.id(), answer, secrets(run, leftToOthers))) {
            return null;
        }
        if (leftToOthers) {
            journal.makeDue(run.id());
            return new AdmittedRun(
                    run.id(),
                    ActiveRun.Admission.STARTED,
                    request.waiting() == RunRequest.Waiting.IN_BACKGROUND
                            ? backend.attach(run, request)::end
                            : new StoredRunFollower(backend, request, run.id(), seq)::start);
        }
        try {
            return wake(run, question);
        } catch (CodedException e) {
            throw new CodedException(
                    e.code(), "the answer is stored, but the run cannot go on: " + e.getMessage(), e.hint(), e);
        }
    }

    /** The secrets to seal in the answer. Preparing a run that no process has finds them, and throws if it cannot go on. */
    private Secrets secrets(RunRecord run, boolean leftToOthers) {
        request.keepAnswers();
        boolean unowned = !leftToOthers
                && (run.status() == RunStatus.INTERRUPTED
                        || (run.status() == RunStatus.WAITING
                                && !runner.journal().isOwned(run.id())));
        return unowned
                ? new RunContinuer(runner, request)
                        .prepare(run, RunContinuer.kindOf(run))
                        .ready()
                        .codec()
                        .spool()
                        .secrets()
                : request.given()
                        .secretsOf(() ->
                                CompactHistory.read(runner.journal(), run.id()).history());
    }

    /** Its owner may be just letting go of the run, or be a command that stays with it and takes the answer itself. */
    private @Nullable ActiveRun wake(RunRecord run, Question question) {
        for (int tries = 0; tries < HANDOVER_TRIES; tries++) {
            OwnQuestions.Entry entry = runner.journal().questions().find(run.id(), question.id());
            RunRecord now = backend.runs().require(run.id());
            if (now.status() != RunStatus.WAITING || entry == null || entry.closed()) {
                return null;
            }
            ActiveRun woken = backend.tryToWake(now, request);
            if (woken != null) {
                return woken;
            }
            Threads.pause(POLL_MILLIS);
        }
        return null;
    }
}
