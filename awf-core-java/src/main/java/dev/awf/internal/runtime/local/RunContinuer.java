package dev.awf.internal.runtime.local;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.trace.TraceContext;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Continuation;
import dev.awf.internal.journal.Continuing;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.KeyRequest;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.journal.history.Compensation;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.OpeningEvents;
import dev.awf.internal.journal.history.Rewind;
import dev.awf.internal.journal.history.Rewinder;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.RunErrors;
import dev.awf.internal.runtime.executor.MachineCheck;
import dev.awf.internal.runtime.executor.OrphanCleanup;
import dev.awf.internal.runtime.executor.PinnedWorkflows;
import dev.awf.internal.runtime.executor.RunTags;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.worktree.WorktreeHosts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Wakes, takes over and resumes stored runs. A continuation that is refused throws, and has stored nothing. */
record RunContinuer(LocalRunner runner, RunRequest request) {
    private static final int POLL_MILLIS = 25;
    private static final int HANDOVER_TRIES = 400;

    /** A run that can go on: its history is rewound, and fits the workflow. */
    record Prepared(
            LocalRunner runner,
            PreparedRun ready,
            List<Problem> problems,
            Rewind rewind,
            @Nullable OrphanCleanup orphans) {}

    /** Continues a run because somebody has asked for it. */
    LocalExecution resume(RunRecord run) {
        for (int tries = 0; tries < HANDOVER_TRIES && run.status().hasEnded() && isBeingReleased(run.id()); tries++) {
            Threads.pause(POLL_MILLIS);
        }
        return claiming(run, claim -> reopen(claim, Continuation.RESUME));
    }

    /** A run's end is stored, and so shown, a moment before its owner lets go of it. */
    private boolean isBeingReleased(String id) {
        RunRecord now = runner.journal().isOwned(id) ? runner.journal().findById(id) : null;
        return now != null && now.status().hasEnded();
    }

    /** Continues a run unasked: it wakes one that is waiting or queued, and takes over one that is interrupted. */
    LocalExecution proceed(RunRecord run) {
        return claiming(run, claim -> reopen(claim, kindOf(claim.run())));
    }

    static Continuation kindOf(RunRecord run) {
        return run.status() == RunStatus.INTERRUPTED ? Continuation.TAKEOVER : Continuation.WAKE;
    }

    /** A run that has ended since the caller has {@code seen} it stays ended: nobody has asked to undo that. */
    private LocalExecution claiming(RunRecord seen, Function<Claim, LocalExecution> reopen) {
        Claim claim = runner.journal().claim(seen.id());
        if (claim == null) {
            throw RunErrors.active(seen);
        }
        try {
            RunStatus now = claim.run().status();
            if (now == RunStatus.COMPLETED || (now.hasEnded() && !seen.status().hasEnded())) {
                throw RunErrors.finished(claim.run());
            }
            return reopen.apply(claim);
        } catch (RuntimeException | Error e) {
            try (claim) {
                if (claim.run().status() == RunStatus.QUEUED && claim.blockingHolder() == null) {
                    claim.markRunning(); // No queue has it, so it shows as interrupted.
                }
            }
            throw e;
        }
    }

    LocalExecution reopen(Claim claim, Continuation kind) {
        RunRecord run = claim.run();
        Prepared next = prepare(run, kind);
        PreparedRun ready = next.ready();
        Loader loader = next.runner().loader();
        if (kind == Continuation.RESUME) {
            MachineCheck.forResume(ready.workflow(), loader, runner.services().stubs());
        }
        List<String> warnings = new ArrayList<>();
        if (next.orphans() != null) {
            next.orphans().clear(loader.catalog().dirs(), runner.journal().storage(), warnings::add);
        }
        KeyRequest key = kind == Continuation.RESUME
                ? RunTags.of(run.id(), ready.workflow(), ready.inputs().values(), Map.of(), loader, ready.codec())
                        .key()
                : null;
        Continuing how = new Continuing(request.user(), request.status(), request.ownerKind(), request.alias(), kind);
        Event event =
                OpeningEvents.resumed(run.id(), ready.workflow(), ready.inputs(), ready.codec(), next.rewind(), how);
        try {
            claim.reopen(
                    event,
                    new Claim.Reopening(
                            how,
                            ready.history().questions(),
                            key,
                            ready.pins().unstored(),
                            readsAfresh(kind),
                            // A run of a workflow in code stays with its version, or with none.
                            readsAfresh(kind) && ready.workflow().origin().file() != null
                                    ? ready.workflow().version()
                                    : null));
        } catch (KeyRequest.Held held) {
            throw RunErrors.keyHeld(run, held.holder());
        }
        request.listener().onEvent(run.id(), event);
        request.listener().onStored(run.id());
        LocalExecution execution = new LocalExecution(next.runner(), claim, ready, request);
        next.problems().forEach(problem -> execution.log().warn(problem.summary()));
        warnings.forEach(execution.log()::warn);
        return execution;
    }

    private boolean readsAfresh(Continuation kind) {
        return kind == Continuation.RESUME && !request.pinned();
    }

    /** A callee that has finished is not loaded again until it is to be undone, when it is too late to refuse. */
    private static void requireUndoers(History history, Loader loader) {
        for (Compensation pending : history.pendingCompensations()) {
            for (Doc call : pending.data().children("calls")) {
                Origin callee = EventCodec.origin(call.child("workflow"));
                if (!callee.version().isEmpty()) {
                    var unused = loader.catalog().defined().require(callee);
                }
            }
        }
    }

    /** Everything that can refuse a continuation happens here, before anything is changed. */
    Prepared prepare(RunRecord run, Continuation kind) {
        return prepare(run, kind, kind == Continuation.RESUME ? null : CompactHistory.read(runner.journal(), run.id()));
    }

    /** With what the caller has read, which this rewinds; null to read all of the events. */
    Prepared prepare(RunRecord run, Continuation kind, @Nullable CompactHistory compact) {
        Journal journal = runner.journal();
        Loader there = runner.inFolderOf(run).loader();
        PinnedWorkflows pins = new PinnedWorkflows(there, readsAfresh(kind) ? Map.of() : journal.pins(run.id()));
        History history = compact == null ? History.read(journal, run.id()) : compact.history();
        boolean isPinned = pins.has(history.origin());
        Loader.Result loaded = pins.load(history.origin());
        WorkflowModel workflow = loaded.require();
        WorktreeHosts.requireHere(journal.sideStores(), there.storage(), run.id(), workflow);
        if (compact != null && !isPinned && !compact.fits(workflow)) {
            history = History.read(journal, run.id());
        }

        RunInputs fresh = new GivenInputs(
                        there.catalog().config().inputs(), request.given().explicit())
                .forResume(workflow, run.directory(), history, request.asker());
        EventCodec codec = runner.codec(run.id(), fresh);
        Map<String, Object> values = new LinkedHashMap<>();
        history.inputs().forEach((name, stored) -> values.put(name, requireNonNull(codec.open(stored))));
        values.putAll(fresh.values());
        codec.spool().secrets().addByName(values);
        runner.maskMarked(workflow, values, codec);

        boolean wasWaiting =
                run.status() == RunStatus.WAITING || (run.status() == RunStatus.QUEUED && history.wasWoken());
        OrphanCleanup orphans = wasWaiting ? null : OrphanCleanup.of(run.id(), history);
        String from = kind == Continuation.RESUME ? request.from() : Rewinder.CURRENT;
        if (wasWaiting && kind == Continuation.WAKE) {
            history.makeSeamless();
        }
        requireUndoers(history, there);
        Rewind rewind = Rewinder.rewind(
                history,
                workflow,
                from,
                origin -> pins.load(origin).require(),
                wasWaiting || kind != Continuation.RESUME);
        // Whoever continues a run may be working for another caller, so it keeps the baggage of its start.
        request.traceparent(TraceContext.parse(request.traceparent())
                .withBaggage(history.baggage())
                .text());
        PreparedRun ready = new PreparedRun(workflow, pins, fresh.withValues(values), codec, history, true);
        return new Prepared(
                new LocalRunner(journal, there, runner.services()), ready, loaded.problems(), rewind, orphans);
    }
}
