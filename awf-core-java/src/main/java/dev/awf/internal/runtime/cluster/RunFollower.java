package dev.awf.internal.runtime.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.concurrent.RunThreads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.KeptEvents;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.request.ApprovalPrompt;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Polls a run on a cluster, passes its events to the request's listener, and turns a stop signal into a cancel. The run
 * does not depend on its follower.
 */
final class RunFollower implements ActiveRun {
    private static final long FIRST_POLL_MILLIS = 20;
    private static final long LAST_POLL_MILLIS = 250;

    /** A program may await thousands of runs that wait for days. It asks about one less often, the longer that has waited. */
    private static final long LAST_WAITING_POLL_MILLIS = 5_000;

    private static final int WAITED_TO_PAUSE = 20;

    private final ClusterStore store;
    private final String id;
    private final RunRequest request;
    private final long from;
    private final Set<String> warned = new HashSet<>();
    private final Map<String, Cancellation.Registration> prompts = new HashMap<>();
    private final Lazy<CompletableFuture<RunRecord>> end =
            new Lazy<>(() -> CompletableFuture.supplyAsync(this::follow, work -> RunThreads.start("awf-follow", work)));
    private @Nullable OutputTail output;
    private @Nullable Instant waitingSince;
    private int index;
    private boolean cancelSent;
    private int firstIndex = -1;

    /** Starts after the event with this number. */
    RunFollower(ClusterStore store, String id, RunRequest request, long from) {
        this.store = store;
        this.id = id;
        this.request = request;
        this.from = from;
    }

    /** Starts after the latest matching event, and so includes the unnumbered events that follow it. */
    static RunFollower after(ClusterStore store, String id, RunRequest request, Predicate<Event> seen) {
        EventCache cache = store.events(store.latest(id));
        int index = cache.indexAfterLast(seen);
        EventCache.CachedEvent last = index == 0 ? null : cache.get(index - 1);
        RunFollower follower = new RunFollower(store, id, request, last == null ? 0 : last.seq());
        follower.firstIndex = index;
        return follower;
    }

    @Override
    public String id() {
        return id;
    }

    void warn(String text) {
        if (warned.add(text)) {
            request.listener().onEvent(id, Event.warning(text));
        }
    }

    /** Polling starts at the first call, which a server never makes. */
    @Override
    public CompletableFuture<RunRecord> end() {
        return end.get();
    }

    private RunRecord follow() {
        try {
            long pause = FIRST_POLL_MILLIS;
            while (true) {
                int before = index;
                RunRecord stopped = pollOrWarn();
                if (stopped != null) {
                    return stopped;
                }
                pause = index > before ? FIRST_POLL_MILLIS : Math.min(2 * pause, longestPause());
                boolean unused = store.awaitClose(Duration.ofMillis(pause));
            }
        } finally {
            prompts.values().forEach(Cancellation.Registration::close);
        }
    }

    private long longestPause() {
        long waited = waitingSince == null || request.ownerKind() != OwnerKind.APP
                ? 0
                : Duration.between(waitingSince, Instant.now()).toMillis();
        return Math.max(LAST_POLL_MILLIS, Math.min(waited / WAITED_TO_PAUSE, LAST_WAITING_POLL_MILLIS));
    }

    private @Nullable RunRecord pollOrWarn() {
        try {
            checkOpen();
            return poll();
        } catch (Cluster.Unreachable e) {
            checkOpen();
            if (request.stop().isStopped()) {
                throw e;
            }
            warn("Temporal does not answer; the run goes on when it does");
            return null;
        }
    }

    private void checkOpen() {
        if (store.awaitClose(Duration.ZERO)) {
            throw new CodedException(
                    ErrorCode.RUN_ACTIVE,
                    "this process has been closed, and run " + id + " goes on in the other workers",
                    "attach to the run in one of them");
        }
    }

    /** Returns null until the run ends, or waits in a way that the request does not stay for. */
    private @Nullable RunRecord poll() {
        if (request.stop().isStopped() && !cancelSent) {
            store.requestCancel(id, request.user());
            cancelSent = true;
        }
        Cluster.Execution execution = store.latest(id);
        forward(store.events(execution));
        execution.awaitedQueues().forEach(queue -> warn("waiting for a worker " + CodeQueues.needs(queue)));
        RunRecord run = store.record(execution);
        waitingSince = run.status() == RunStatus.WAITING ? run.updatedAt() : null;
        if (run.status() == RunStatus.INTERRUPTED) {
            throw requireNonNullElse(
                    execution.summary().engineError(),
                    new CodedException(
                            ErrorCode.RUN_FAILED,
                            "run " + id + " was terminated in Temporal",
                            Remedy.RESUME_RUN.text()));
        }
        if (run.end() == null && request.stop().isInsistent()) {
            store.cluster().send(id, Inbox.STOP);
            throw new CodedException(
                    ErrorCode.RUN_CANCELLED, "run " + id + " is being cancelled, but has not ended yet");
        }
        List<Question> open = store.unanswered(execution);
        ApprovalPrompt approvalPrompt = request.approvalPrompt();
        if (approvalPrompt != null && request.waiting() != RunRequest.Waiting.NOT_AT_ALL) {
            updatePrompts(approvalPrompt, open);
        }
        boolean waits = run.status() == RunStatus.WAITING
                && leaves(run)
                && !cancelSent
                && !run.isDue(Instant.now())
                && open.stream().noneMatch(question -> question.isOverdue(Instant.now()));
        boolean queued = request.waiting() == RunRequest.Waiting.NOT_AT_ALL
                && !cancelSent
                && !execution.summary().behind().isEmpty();
        return run.end() != null || waits || queued ? execution.summary().unmasked(run) : null;
    }

    private boolean leaves(RunRecord waiting) {
        boolean attended = request.approvalPrompt() != null;
        return switch (request.waiting()) {
            case NOT_AT_ALL -> true;
            case IN_BACKGROUND -> !attended && waiting.awaitsAnswer();
            case IN_FOREGROUND -> !attended && waiting.awaitsOnlyAnswers();
        };
    }

    private void forward(EventCache cache) {
        if (output == null) {
            index = firstIndex < 0 ? cache.indexAfter(from) : firstIndex;
            output = new OutputTail(() -> cache, store.volume(), id, from);
        }

        for (EventCache.CachedEvent cached = cache.get(index); cached != null; cached = cache.get(++index)) {
            if (cached.numbered()) {
                forward(output, cached.seq());
            }
            if (KeptEvents.isTold(cached.event())) {
                request.listener().onEvent(id, cached.event());
            }
        }
        forward(output, cache.lastSeq() + 1);
    }

    private void forward(OutputTail tail, long before) {
        if (request.listener().wantsOutput()) {
            for (Event chunk : tail.before(before)) {
                request.listener().onEvent(id, chunk.asLiveOutput());
            }
        }
    }

    private void updatePrompts(ApprovalPrompt approvalPrompt, List<Question> open) {
        for (String asked : List.copyOf(prompts.keySet())) {
            if (open.stream().noneMatch(question -> question.id().equals(asked))) {
                requireNonNull(prompts.remove(asked)).close();
            }
        }
        open.forEach(question ->
                prompts.computeIfAbsent(question.id(), first -> approvalPrompt.attend(id, question, new Secrets())));
    }
}
