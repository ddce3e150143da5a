package dev.awf.internal.run;

import dev.awf.input.InputValidationException;
import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.history.History;
import dev.awf.internal.journal.Carrier;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.model.Origin;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Looks after the runs that no thread has: those left by a crash, those that have waited too long, queued ones. */
public final class Steward {
    private static final long ROUND_MILLIS = 100;
    private static final int MAX_TAKEOVERS = 3;

    /** What came of taking runs over: those that go on, and by id those that cannot. */
    public record Recovered(List<Engine.Active> resumed, Map<String, CodedException> refused) {}

    private final Engine engine;
    private final Carrier carrier;
    private final Map<String, ?> configured;
    private final ScheduledThreadPoolExecutor timer = Threads.timer("awf-steward");
    /** Runs that cannot go on here, and are not to be tried again. */
    private final Set<String> passedOver = new HashSet<>();

    private long foreignChanges;
    private volatile boolean stopped;

    Steward(Engine engine, Carrier carrier, Map<String, ?> configured) {
        this.engine = engine;
        this.carrier = carrier;
        this.configured = configured;
    }

    Launch launch(Map<String, ?> inputs) {
        return new Launch(carrier).inputs(new GivenInputs(configured, inputs));
    }

    public void start() {
        var unused = timer.scheduleWithFixedDelay(this::makeRound, ROUND_MILLIS, ROUND_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** It goes on telling of other processes' events until the engine is closed. */
    void stop() {
        stopped = true;
    }

    private void makeRound() {
        if (engine.isClosed()) {
            timer.shutdown();
            return;
        }
        try {
            RunStore journal = engine.runs().journal();
            long changes = journal.foreignChanges();
            if (changes != foreignChanges) {
                foreignChanges = changes;
                engine.broadcast().wakeAll();
                if (engine.hasQueued()) {
                    journal.find(new RunQuery()
                                    .statuses(Set.of(RunStatus.QUEUED))
                                    .toBeCancelled())
                            .forEach(run -> engine.passOnCancel(run.id()));
                }
            }
            if (!stopped && engine.elsewhere() == null) {
                engine.releaseHeld();
                journal.find(mine(new RunQuery().overdue(Instant.now()), false)).forEach(this::expire);
            }
        } catch (RuntimeException e) { // Throwing would end the rounds for good.
            System.getLogger("dev.awf").log(System.Logger.Level.DEBUG, "a round of the steward failed", e);
        }
    }

    private void expire(RunRecord run) {
        if (!passedOver.contains(run.id())) {
            Recovered outcome = new Recovered(new ArrayList<>(), new HashMap<>());
            if (!isKnown(run)
                    || !goOn(run, engine.launch(Map.of()).user(run.starter().user()), outcome)) {
                passedOver.add(run.id());
            }
            outcome.refused()
                    .forEach((id, why) -> engine.broadcast()
                            .warn(id, "its question is overdue, but it cannot go on: " + why.getMessage()));
        }
    }

    /** Takes over the interrupted and queued runs that a dead process of this kind left, oldest first. */
    public Recovered recover() {
        return recover(run -> true);
    }

    /** The same, for only some of them. */
    public Recovered recover(Predicate<RunRecord> wanted) {
        if (engine.elsewhere() != null) {
            return new Recovered(List.of(), Map.of());
        }
        RunStore journal = engine.runs().journal();
        List<RunRecord> left = new ArrayList<>(journal.find(
                mine(new RunQuery().statuses(Set.of(RunStatus.INTERRUPTED, RunStatus.QUEUED)), true)));
        left.removeIf(wanted.negate());
        Collections.reverse(left);
        Recovered outcome = new Recovered(new ArrayList<>(), new LinkedHashMap<>());
        for (RunRecord run : left) {
            Launch launch = engine.launch(Map.of()).user(run.starter().user());
            launch.takeover = run.status() == RunStatus.INTERRUPTED;
            if (launch.takeover && History.read(journal, run.id()).fruitlessTakeovers() >= MAX_TAKEOVERS) {
                outcome.refused()
                        .put(
                                run.id(),
                                new CodedException(
                                        ErrorCode.RUN_FAILED,
                                        "it has been taken over " + MAX_TAKEOVERS + " times without finishing a step",
                                        "resume it by hand"));
            } else {
                goOn(run, launch, outcome);
            }
        }
        return outcome;
    }

    /** False if it was refused for a reason that will not pass. */
    private boolean goOn(RunRecord run, Launch launch, Recovered outcome) {
        try {
            outcome.resumed().add(engine.goOn(run, launch));
        } catch (CodedException e) {
            if (e.code() != ErrorCode.RUN_ACTIVE && e.code() != ErrorCode.RUN_FINISHED) {
                outcome.refused().put(run.id(), e);
            }
        } catch (InputValidationException e) {
            outcome.refused().put(run.id(), new CodedException(ErrorCode.VALIDATION_FAILED, e.getMessage(), "", e));
        }
        return !outcome.refused().containsKey(run.id());
    }

    /** A server answers for its directory, and a program for what programs have started. */
    private RunQuery mine(RunQuery query, boolean onlyOwnKind) {
        if (carrier == Carrier.SERVER) {
            query.startedIn(engine.loader().catalog().places().workingDir());
        }
        return onlyOwnKind || carrier != Carrier.SERVER ? query.carriedBy(carrier) : query;
    }

    private boolean isKnown(RunRecord run) {
        Origin origin = History.originOf(engine.runs().journal(), run.id());
        return origin.file() != null || engine.loader().catalog().defined().containsKey(origin.name());
    }
}
