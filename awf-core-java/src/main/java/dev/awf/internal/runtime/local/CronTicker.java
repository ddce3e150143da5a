package dev.awf.internal.runtime.local;

import dev.awf.input.InputValidationException;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.language.model.Trigger;
import dev.awf.internal.runtime.CronScheduler;
import dev.awf.internal.runtime.DeclaredTrigger;
import dev.awf.internal.runtime.QueueFullException;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.Tick;
import dev.awf.internal.runtime.request.RunRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Fires one cron trigger as time passes. For one thread. */
final class CronTicker {
    /** A tick that is found later than this, as after the machine has slept, has been missed. */
    private static final Duration LATE = Duration.ofSeconds(30);

    private final RunService service;
    private final LocalBackend backend;
    private final boolean takesOver;
    private final Consumer<String> warn;

    /** Runs that were left behind and cannot be taken over. */
    private final Set<String> stuck = new HashSet<>();

    private DeclaredTrigger declared;
    private String lastWarning = "";
    private volatile String trouble = "";

    /** Up to when this process has dealt with the ticks; null until it has first looked. */
    private @Nullable Instant reached;

    private @Nullable Instant due;

    /** The latest tick that this process has passed over, and that a slower one may have yet to fire. */
    private @Nullable Instant leftOpen;

    CronTicker(RunService service, LocalBackend backend, DeclaredTrigger declared, CronScheduler.Options options) {
        this.service = service;
        this.backend = backend;
        this.declared = declared;
        takesOver = options.takesOver();
        warn = options.warn();
    }

    /** The same schedule, in a workflow that may have been edited. */
    void update(DeclaredTrigger now) {
        declared = now;
    }

    private Trigger.Cron cron() {
        return (Trigger.Cron) declared.trigger();
    }

    /** Deals with every tick up to now. One that cannot be stored is tried again, until it is too late. */
    void advance(Instant now) {
        try {
            if (reached == null) {
                passOver(backend.ticks().see(declared.key(), now), now);
            } else if (due != null && due.isBefore(now.minus(LATE))) {
                Instant timely = cron().schedule().latest(now.minus(LATE), now);
                if (timely == null) {
                    passOver(reached, now);
                } else {
                    leftOpen = cron().schedule().latest(reached, timely.minusMillis(1));
                    due = timely;
                }
            }
            while (due != null && !due.isAfter(now)) {
                fire(due, false);
                reach(due);
            }
            if (reached != null && reached.isAfter(now.plus(LATE))) {
                warnOnce("will not fire before " + due + ", since the clock has been set back");
            }
            trouble = "";
        } catch (RuntimeException | Error e) {
            trouble = CodedException.describe(e);
            warnOnce("cannot fire: " + trouble);
        }
    }

    /** Why it could not deal with its ticks when it last tried; empty if it could. For any thread. */
    String trouble() {
        return trouble;
    }

    /** The ticks between two moments were missed. */
    private void passOver(Instant after, Instant until) {
        Instant latest = cron().schedule().latest(after, until);
        if (latest != null && cron().catchUp()) {
            leftOpen = cron().schedule().latest(after, latest.minusMillis(1));
            fire(latest, true);
        } else if (latest != null) {
            leftOpen = latest;
            backend.ticks().skip(declared.key(), until.minus(LATE));
        }
        reach(until.isAfter(after) ? until : after);
    }

    private void reach(Instant moment) {
        due = cron().schedule().next(moment);
        reached = moment;
    }

    /** Settling up to the tick would close the one that is {@link #leftOpen}, so that waits until it is too late for it. */
    private void fire(Instant at, boolean caughtUp) {
        takeOver(inTheWay());
        Instant upTo = leftOpen != null && leftOpen.isAfter(at.minus(LATE)) ? at.minus(LATE) : at;
        backend.ticks().settle(declared.key(), at, caughtUp, upTo, this::decide, this::start);
    }

    /** The id of the run that a new one would wait for, or empty; null if there is to be no new one. */
    private @Nullable String decide() {
        List<RunRecord> unfinished = inTheWay();
        if (unfinished.size() > (cron().overlap() == Trigger.Overlap.QUEUE ? 1 : 0)) {
            unfinished.stream()
                    .filter(run -> run.status() == RunStatus.INTERRUPTED)
                    .findFirst()
                    .ifPresent(run -> warnOnce(
                            "drops its ticks until the interrupted run " + run.id() + " is resumed or cancelled"));
            return null;
        }
        return unfinished.isEmpty() ? "" : unfinished.get(0).id();
    }

    private void start(Tick tick) {
        if (service.runs().findExactly(tick.runId()) != null) {
            return;
        }
        RunRequest request = service.request(cron().inputs())
                .trigger(Trigger.CRON)
                .user(Trigger.CRON)
                .id(tick.runId())
                .behind(tick.behind());
        try {
            service.start(declared.origin(), request);
            lastWarning = "";
        } catch (CodedException | InputValidationException | QueueFullException e) {
            if (e instanceof CodedException coded && coded.isSystemFailure()) {
                throw coded;
            }
            warnOnce("has dropped a tick: " + e.getMessage());
        }
    }

    /** The unfinished runs of this trigger that a new one has to reckon with, newest first. */
    private List<RunRecord> inTheWay() {
        if (cron().overlap() == Trigger.Overlap.ALLOW) {
            return List.of();
        }
        RunQuery unfinished = new RunQuery().workflow(declared.origin().name()).statuses(RunStatus.UNFINISHED);
        return service.runs().journal().find(unfinished).stream()
                .filter(run -> {
                    Tick tick = service.tickOf(run);
                    return tick != null && tick.schedule().equals(declared.key());
                })
                .toList();
    }

    /** When one of several servers stops, none starts that would take its runs over, and the schedule would halt. */
    private void takeOver(List<RunRecord> unfinished) {
        List<String> left = unfinished.stream()
                .filter(run -> run.status() == RunStatus.INTERRUPTED || run.status() == RunStatus.QUEUED)
                .map(RunRecord::id)
                .filter(id -> !stuck.contains(id))
                .toList();
        if (takesOver && !left.isEmpty()) {
            stuck.addAll(
                    backend.recover(run -> left.contains(run.id())).refused().keySet());
        }
    }

    private void warnOnce(String text) {
        if (!text.equals(lastWarning)) {
            lastWarning = text;
            warn.accept("the schedule '" + cron().text() + "' of '"
                    + declared.origin().name() + "' " + text);
        }
    }
}
