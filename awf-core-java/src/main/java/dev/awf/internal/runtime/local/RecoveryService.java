package dev.awf.internal.runtime.local;

import dev.awf.input.InputValidationException;
import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Heap;
import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.concurrent.Log;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.language.project.NotRegisteredException;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.Backend;
import dev.awf.internal.runtime.Recovered;
import dev.awf.internal.runtime.RuntimeContext;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Continues the runs that no thread has: it wakes those that are due, and takes over those that a crash has left. */
final class RecoveryService {
    /** How long a run that is due and cannot go on here is left alone. */
    private static final Duration RETRY_PERIOD = Duration.ofSeconds(30);

    private static final Duration SECRETS_PERIOD = Duration.ofSeconds(2);
    private static final Duration ORPHANS_PERIOD = Duration.ofMillis(500);

    private static final int MAX_TAKEOVERS = 3;

    private final RuntimeContext context;
    private final LocalBackend backend;
    private final OwnedRuns owned;
    private final RunQueue queue;
    private final RunWatchers watchers;

    /** The due runs that could not go on here, with when each was last tried. */
    private final Map<String, Instant> passedOver = new ConcurrentHashMap<>();

    private final Lazy<LiveVersions> versions;
    private volatile boolean started;
    private volatile boolean hasNewWorkflows;

    private final Cancellation stopped = new Cancellation();
    private boolean changedSinceSweep;
    private long sweptAt = System.nanoTime();

    /** The runs that a replica has left, when they were last looked for, less those that have been tried since. */
    private final Set<String> orphans = new LinkedHashSet<>();

    private long orphansAt = System.nanoTime() - ORPHANS_PERIOD.toNanos();

    RecoveryService(
            RuntimeContext context, LocalBackend backend, OwnedRuns owned, RunQueue queue, RunWatchers watchers) {
        this.context = context;
        this.backend = backend;
        this.owned = owned;
        this.queue = queue;
        this.watchers = watchers;
        versions = new Lazy<>(() -> new LiveVersions(context, backend.store(), watchers::look));
    }

    /** Lets other processes know which workflows this one has and, of a server, that it wakes its project's runs. */
    void start() {
        started = true;
        var unused = stopped.onCancel(versions.get()::withdraw);
        announce();
        Path served = scope().project();
        if (served != null) {
            unused = stopped.onCancel(backend.store().serve(served)::close);
        }
    }

    /** Tells other processes of the workflows that have been registered since the last call. */
    void announce() {
        if (started && versions.get().announce()) {
            hasNewWorkflows = true;
        }
    }

    /** See {@link LiveVersions#isLeftToOthers}. */
    boolean isLeftToOthers(RunRecord run) {
        return versions.get().isLeftToOthers(run);
    }

    /** From now on it continues no run. */
    void stop() {
        stopped.cancel();
    }

    private RecoveryScope scope() {
        return RecoveryScope.of(context);
    }

    /** See {@link Backend#maintain}. */
    void maintain(boolean changed) {
        if (changed) {
            watchers.lookAtAll();
            if (queue.hasWaiting()) {
                backend.store().toBeCancelled().forEach(owned::passOnCancel);
            }
        }
        changedSinceSweep |= changed;
        if (changedSinceSweep && System.nanoTime() - sweptAt > SECRETS_PERIOD.toNanos()) {
            owned.forgetSecrets(id -> !backend.isUncommitted(id) && hasEnded(id));
            changedSinceSweep = false;
            sweptAt = System.nanoTime();
        }
        if (!stopped.isCancelled()) {
            announce();
            queue.awaited().stream().filter(this::hasEnded).forEach(queue::release);
            queue.advance();
            wakeDue();
            versions.get().check(scope());
        }
    }

    /** In whichever process. A deleted run counts as ended. */
    private boolean hasEnded(String id) {
        RunRecord run = backend.runs().findExactly(id);
        return run == null || run.end() != null;
    }

    private void wakeDue() {
        Instant now = Instant.now();
        if (context.takesOver() && System.nanoTime() - orphansAt >= ORPHANS_PERIOD.toNanos()) {
            orphans.clear();
            orphans.addAll(scope().orphans(backend.store()));
            orphansAt = System.nanoTime();
        }
        Set<String> due = new LinkedHashSet<>(orphans);
        due.addAll(scope().due(backend.store(), now));
        if (hasNewWorkflows) {
            hasNewWorkflows = false;
            passedOver.clear();
        }
        passedOver.keySet().retainAll(due);
        for (String id : due) {
            if (mayTry(id, now)) {
                wake(id, now, () -> backend.runs().findExactly(id));
            }
        }
        orphans.retainAll(passedOver.keySet());
    }

    /** Spares a run that this process has signalled the wait for the next round. */
    void wakeIfDue(String id) {
        Instant now = Instant.now();
        RunRecord run = backend.runs().findExactly(id);
        if (run != null && run.isDue(now) && scope().includes(run) && mayTry(id, now)) {
            wake(id, now, () -> run);
        }
    }

    /** What has blocked a run in another replica may not do so here, as when only this one has its secret input. */
    boolean isStillToTry(RunRecord run) {
        boolean canGoOn =
                run.status() == RunStatus.RUNNING || run.status() == RunStatus.INTERRUPTED || run.isDue(Instant.now());
        return canGoOn
                && started
                && !stopped.isCancelled()
                && scope().includes(run)
                && !passedOver.containsKey(run.id());
    }

    private boolean mayTry(String id, Instant now) {
        Instant tried = passedOver.get(id);
        return !stopped.isCancelled()
                && !owned.has(id)
                && (tried == null || tried.plus(RETRY_PERIOD).isBefore(now));
    }

    /** A run that cannot be {@code read} is blocked, like any other that cannot go on. */
    private void wake(String id, Instant now, Supplier<@Nullable RunRecord> read) {
        Recovered outcome = new Recovered(new ArrayList<>(), new HashMap<>());
        boolean tried = attempt(id, outcome, () -> {
            RunRecord run = read.get();
            boolean isLeft = run != null
                    && orphans.contains(id)
                    && (run.status() == RunStatus.INTERRUPTED || run.status() == RunStatus.QUEUED);
            return run != null && (isLeft || run.isDue(now)) ? takeOver(run) : null;
        });
        CodedException why = outcome.refused().get(id);
        if (!tried) {
            passedOver.put(id, now);
        } else if (why != null && passedOver.put(id, now) == null) {
            String text = "it is due, but cannot go on: " + why.getMessage();
            context.eventBus().warn(id, text);
            Log.warn("run " + id + ": " + text, why);
        }
        if (passedOver.containsKey(id)) {
            watchers.look(id);
        }
    }

    /** Takes over the wanted ones among the runs that a dead process of this kind left, oldest first. */
    Recovered recover(Predicate<RunRecord> wanted) {
        List<RunRecord> left = new ArrayList<>(scope().left(backend.store()));
        left.removeIf(wanted.negate().or(run -> run.status() == RunStatus.QUEUED && backend.isQueuedForKey(run)));
        Collections.reverse(left);
        Recovered outcome = new Recovered(new ArrayList<>(), new LinkedHashMap<>());
        for (RunRecord run : left) {
            attempt(run.id(), outcome, () -> takeOver(run));
        }
        return outcome;
    }

    private @Nullable ActiveRun takeOver(RunRecord run) {
        versions.get().require(run);
        if (run.status() == RunStatus.INTERRUPTED
                && CompactHistory.read(backend.store(), run.id()).history().fruitlessTakeovers() >= MAX_TAKEOVERS) {
            throw new CodedException(
                    ErrorCode.RUN_FAILED,
                    "it has been taken over " + MAX_TAKEOVERS + " times without finishing a step",
                    "resume it by hand");
        }
        return backend.tryToWake(run, backend.request(run.starter().user()));
    }

    /**
     * Adds what comes of one run to the outcome. Whatever is wrong with that run keeps no other from going on.
     *
     * @return false if this process lacks a workflow that the run needs. That is a refusal only if no other has it
     */
    private boolean attempt(String id, Recovered outcome, Supplier<@Nullable ActiveRun> attempt) {
        try {
            ActiveRun active = attempt.get();
            if (active != null) {
                outcome.resumed().add(active);
            }
        } catch (NotRegisteredException lacking) {
            RunRecord run = versions.get().isLive(lacking.origin())
                    ? null
                    : backend.runs().findExactly(id);
            if (run != null && !backend.store().isOwned(id)) {
                outcome.refused().put(id, lacking);
                versions.get().block(run, lacking.origin());
            }
            return false;
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError | LinkageError e) {
            if (context.isClosed()) {
                throw e;
            }
            CodedException why = coded(e);
            outcome.refused().put(id, why);
            try {
                backend.store().block(id, why.getMessage());
                watchers.look(id);
            } catch (CodedException unstored) {
                why.addSuppressed(unstored);
            }
        }
        return true;
    }

    private static CodedException coded(Throwable failure) {
        if (failure instanceof CodedException known) {
            return known;
        }
        if (failure instanceof InputValidationException) {
            return new CodedException(ErrorCode.VALIDATION_FAILED, String.valueOf(failure.getMessage()), "", failure);
        }
        ErrorCode code = Heap.ranOut(failure) ? ErrorCode.OUT_OF_MEMORY : ErrorCode.UNMAPPED;
        return new CodedException(code, failure.toString(), "", failure);
    }
}
