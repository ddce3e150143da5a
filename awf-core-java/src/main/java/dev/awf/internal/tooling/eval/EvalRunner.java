package dev.awf.internal.tooling.eval;

import dev.awf.input.InputValidationException;
import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.request.StopSignal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Makes the runs of an eval, so many at a time. */
public final class EvalRunner {
    /** A run is left waiting if its timer, retry or quota is further off than this. */
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

    private static final int KEY_POLL_MILLIS = 200;

    /** Is told of an eval's progress, on its threads. */
    public interface Listener {
        void onResult(TrialResult result);

        /** Each distinct warning is given once, however many runs have it. */
        void onWarning(String text);
    }

    private final EvalPlan plan;
    private final RunJudge judge;
    private final Listener listener;
    private final AtomicInteger next = new AtomicInteger();
    private final Map<Integer, TrialResult> results = new ConcurrentHashMap<>();
    private final Map<String, Mutex> keys = new ConcurrentHashMap<>();
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    /** Guarded by this, as is a change of {@link #exitCode}. */
    private final Set<StopSignal> underway = new HashSet<>();

    private volatile int exitCode;

    public EvalRunner(EvalPlan plan, PassCondition pass, Listener listener) {
        this.plan = plan;
        this.listener = listener;
        judge = new RunJudge(plan, pass, plan.allSecrets());
    }

    /**
     * Returns once no run of the eval is executing. If AWF itself fails, or refuses a start for a reason that is not
     * the case's, no further run starts, and the report has the failure.
     *
     * @param traceparent the caller's span, or empty
     */
    public EvalReport run(int maxConcurrent, String traceparent) {
        List<Thread> workers = new ArrayList<>();
        try {
            while (workers.size() < Math.min(maxConcurrent, plan.runs())) {
                workers.add(Threads.start("awf-eval", () -> work(traceparent)));
            }
        } catch (OutOfMemoryError noMoreThreads) {
            failure.compareAndSet(null, noMoreThreads);
        }
        workers.forEach(Threads::join);
        return EvalReport.of(plan, List.copyOf(new TreeMap<>(results).values()), exitCode, failure.get());
    }

    /** Starts no further run, and cancels those that are underway. A second call also ends their clean-up. */
    public synchronized void stop(int code) {
        exitCode = exitCode == 0 ? code : exitCode;
        underway.forEach(run -> run.stop(code));
    }

    private boolean isEnding() {
        return exitCode != 0 || failure.get() != null;
    }

    private void work(String traceparent) {
        try {
            for (int i = next.getAndIncrement(); i < plan.runs() && !isEnding(); i = next.getAndIncrement()) {
                TrialResult result = inTurn(plan.run(i), traceparent);
                if (result != null) {
                    results.put(i, result);
                    if (!result.wasCutShort(exitCode != 0)) {
                        listener.onResult(result);
                    }
                }
            }
        } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
        }
    }

    /**
     * Starts a run only when its concurrency key is free, so that it neither replaces another run nor is skipped for
     * one. Null if the eval ends first.
     */
    private @Nullable TrialResult inTurn(EvalPlan.Trial trial, String traceparent) {
        if (trial.key().isEmpty()) {
            return execute(trial, traceparent);
        }
        Mutex turn = keys.computeIfAbsent(trial.key(), key -> new Mutex());
        turn.lock();
        try {
            while (!isEnding()) {
                RunRecord holder = plan.service().keyHolder(trial.key());
                if (holder == null || holder.status().hasEnded()) {
                    return execute(trial, traceparent);
                }
                if (holder.status() == RunStatus.WAITING || !plan.service().willBeWoken(holder)) {
                    return keyIsHeld(trial, holder);
                }
                warn("waiting for run " + holder.id() + ", which holds the concurrency key");
                Threads.pause(KEY_POLL_MILLIS);
            }
            return null;
        } finally {
            turn.unlock();
        }
    }

    private static TrialResult keyIsHeld(EvalPlan.Trial trial, RunRecord holder) {
        return TrialResult.notStarted(
                trial,
                "run " + holder.id() + " holds its concurrency key, and is "
                        + holder.status().label());
    }

    private @Nullable TrialResult execute(EvalPlan.Trial trial, String traceparent) {
        RunRequest request = plan.service()
                .request(trial.given())
                .labels(plan.labels())
                .traceparent(traceparent)
                .waiting(RunRequest.Waiting.IN_FOREGROUND)
                .staysFor(EvalRunner::endsSoon)
                .listener(this::onEvent);
        if (!enter(request.stop())) {
            return null;
        }
        try {
            ActiveRun run = plan.service().start(plan.workflow(), request);
            RunRecord stopped = run.await();
            return run.admission() == ActiveRun.Admission.SKIPPED
                    ? keyIsHeld(trial, stopped)
                    : judge.judge(trial, stopped);
        } catch (InputValidationException e) { // An earlier run has removed a file that an input names.
            return TrialResult.notStarted(trial, e.getMessage());
        } finally {
            leave(request.stop());
        }
    }

    private static boolean endsSoon(Wait wait) {
        return wait.kind() != Wait.Kind.SIGNAL && wait.isOver(Instant.now().plus(LONGEST_WAIT));
    }

    private synchronized boolean enter(StopSignal run) {
        return exitCode == 0 && underway.add(run);
    }

    private synchronized void leave(StopSignal run) {
        underway.remove(run);
    }

    private void onEvent(String runId, Event event) {
        if (event.kind() == Event.Kind.WARNING) {
            warn(event.data().text("text"));
        }
    }

    private void warn(String text) {
        if (warned.add(text)) {
            listener.onWarning(text);
        }
    }
}
