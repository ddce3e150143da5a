package dev.awf.internal.runtime.local;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.events.EventTail;
import dev.awf.internal.runtime.request.RunRequest;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;

/**
 * Stays with a run that another process has, for a command: it tells the request's listener of the stored events, and
 * passes a stop on as a cancel. It wakes the run itself if that is due and nobody else will.
 */
final class StoredRunFollower {
    private static final int POLL_MILLIS = 50;

    private final LocalBackend backend;
    private final RunRequest request;
    private final String id;
    private final EventTail tail;

    /** Starts after the event with this number. */
    StoredRunFollower(LocalBackend backend, RunRequest request, String id, long seq) {
        this.backend = backend;
        this.request = request;
        this.id = id;
        tail = new EventTail(backend.store(), id, seq);
    }

    CompletableFuture<RunRecord> start() {
        return CompletableFuture.supplyAsync(this::follow, work -> Threads.start("awf-follow", work));
    }

    private RunRecord follow() {
        while (true) {
            RunRecord run = backend.runs().require(id);
            tell();
            boolean rests = run.status() == RunStatus.WAITING || run.status() == RunStatus.QUEUED;
            boolean due = run.isDue(Instant.now());
            if (run.end() != null) {
                return run;
            } else if (request.stop().isStopped()) {
                backend.cancel(run, backend.request(request.user()));
            } else if (run.status() == RunStatus.INTERRUPTED
                    || !run.details().blockedBy().isEmpty()) {
                throw stuck(run);
            } else if (due && !backend.willBeWoken(run)) {
                ActiveRun woken = backend.tryToWake(run, request);
                if (woken != null) {
                    return woken.await();
                }
            } else if (rests && !due && leaves(run)) {
                return run;
            }
            Threads.pause(POLL_MILLIS);
        }
    }

    /** A run that is queued for a slot, and not for a key, is about to go on. */
    private boolean leaves(RunRecord run) {
        boolean stays = request.waiting() == RunRequest.Waiting.IN_FOREGROUND;
        return run.status() == RunStatus.QUEUED
                ? !stays && backend.isQueuedForKey(run)
                : !stays || run.awaitsOnlyAnswers();
    }

    private static CodedException stuck(RunRecord run) {
        String why = run.details().blockedBy();
        return new CodedException(
                ErrorCode.RUN_ACTIVE,
                "run " + run.id() + (why.isEmpty() ? " is interrupted" : " cannot go on: " + why),
                Remedy.RESUME_RUN.text());
    }

    private void tell() {
        do {
            for (Journal.Numbered next : tail.next()) {
                Event event = next.event();
                if (event.kind() != Event.Kind.OUTPUT) {
                    request.listener().onEvent(id, event);
                } else if (request.listener().wantsOutput()) {
                    request.listener().onEvent(id, event.asLiveOutput());
                }
            }
        } while (tail.hasMore());
    }
}
