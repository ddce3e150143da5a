package dev.awf.internal.runtime.local;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Heap;
import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.sql.SideStores;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.interpreter.Host;
import dev.awf.internal.interpreter.Interpreter;
import dev.awf.internal.interpreter.StepExecutor;
import dev.awf.internal.interpreter.WorkflowOutcome;
import dev.awf.internal.interpreter.Workspaces;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Continuation;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.language.model.Concurrency;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.PinnedFiles;
import dev.awf.internal.language.template.Scope;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.executor.AuditLog;
import dev.awf.internal.runtime.executor.ExecutionResources;
import dev.awf.internal.runtime.executor.LocalEnvironment;
import dev.awf.internal.runtime.executor.LocalStepExecutor;
import dev.awf.internal.runtime.executor.RunEnds;
import dev.awf.internal.runtime.executor.RuntimeServices;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunListener;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.request.StepDebugger;
import dev.awf.internal.runtime.request.StopSignal;
import dev.awf.internal.runtime.worktree.RunWorktrees;
import dev.awf.internal.runtime.worktree.WorktreeHosts;
import dev.awf.internal.steps.code.ShutdownFlag;
import dev.awf.internal.steps.mcp.McpServers;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A claimed run, from its first step in this process to the record of its end. */
final class LocalExecution implements RunWaits.Execution {
    private final LocalRunner runner;
    private final Claim claim;
    private final PreparedRun ready;
    private final RunRequest request;
    private final StopSignal stop;
    private final RunLog log;
    private volatile boolean suspended;
    private volatile int cancelsSeen;
    private LocalExecution latest = this;
    private Runnable unwind = () -> {};
    private Consumer<String> endReplaced = id -> {};
    private StepDebugger.@Nullable Again again;

    LocalExecution(LocalRunner runner, Claim claim, PreparedRun ready, RunRequest request) {
        this.runner = runner.forSteps(ready.workflow());
        this.claim = claim;
        this.ready = ready;
        this.request = request;
        stop = request.stop();
        log = log(claim, ready.codec(), request.listener());
        ready.pins().storeWith(claim::pin);
        claim.onLapse(stop::abandon);
    }

    static RunLog log(Claim claim, EventCodec codec, RunListener listener) {
        String id = claim.run().id();
        return new RunLog(claim, codec, event -> listener.onEvent(id, event), () -> listener.onStored(id));
    }

    String id() {
        return claim.run().id();
    }

    RunLog log() {
        return log;
    }

    /** What a continuation needs to be given, since it is never stored. */
    Map<String, Object> secretInputs() {
        Map<String, Object> secrets = new HashMap<>(ready.inputs().values());
        secrets.keySet().retainAll(ready.inputs().withheld());
        return secrets;
    }

    /** {@code action} ends a run that this one has replaced, if no live process is doing so. */
    void onReplaced(Consumer<String> action) {
        endReplaced = action;
    }

    /** Gives the run up as it is, without running it. */
    RunRecord release() {
        claim.close();
        return claim.run().stopped(RunStatus.QUEUED, claim.run().updatedAt(), null);
    }

    /**
     * Runs until the run ends, or waits with no command to stay with it, and gives it up. If AWF itself fails, this throws and
     * records no end, which leaves the run interrupted and so resumable. Only a lack of memory fails the run.
     */
    RunRecord run() {
        RunRecord stopped = runAndRelease();
        return stopped.with(stopped.details().spending(latest.ready.history().spentWithin("")));
    }

    private RunRecord runAndRelease() {
        try (claim) {
            request.accepted();
            Concurrency concurrency = ready.workflow().concurrency();
            if (concurrency != null
                    && !new KeyWait(runner, claim, request, log, endReplaced)
                            .await(concurrency.onConflict() == Concurrency.OnConflict.REPLACE, this::lookForCancel)) {
                return withoutKey();
            }
            if (ready.resumed() || request.queued()) {
                lookForCancel();
            }
            if (request.queued() || concurrency != null) {
                claim.markRunning();
            }
            Instant began = Instant.now();
            AuditLog audit = runner.services().audit();
            if (!stop.isStopped()) {
                audit.started(
                        claim.run(),
                        request.user(),
                        ready.inputs(),
                        ready.codec().spool().secrets(),
                        log::warn);
            }
            RunRecord stopped = runOrFail();
            audit.ended(stopped, request.user(), stop.by(), Duration.between(began, Instant.now()), log::warn);
            return stopped;
        }
    }

    /** A run that is cancelled while another holds its key has nothing to clean up, and must not disturb that one. */
    private RunRecord withoutKey() {
        if (!stop.isStopped() || stop.leavesRunInterrupted()) {
            return stored();
        }
        RunRecord.End end = RunEnds.cancelled(stop.exitCode());
        return claim.run().stopped(end.status(), log.ended(end, "", stop.by()), end);
    }

    private RunRecord stored() {
        return runner.journal().requireById(id());
    }

    /** Left interrupted, a run that fills the heap would be taken over after a restart, and fill it again. */
    private RunRecord runOrFail() {
        try {
            return runClaimed();
        } catch (RuntimeException | OutOfMemoryError e) {
            if (!Heap.ranOut(e) || stop.leavesRunInterrupted()) {
                throw e;
            }
            while (true) {
                try {
                    return failForMemory();
                } catch (OutOfMemoryError stillFull) {
                    Threads.pause(100);
                }
            }
        }
    }

    /** With no restart point, a resume takes back nothing that has finished, as after a kill. */
    private RunRecord failForMemory() {
        RunRecord now = stored();
        if (now.status() != RunStatus.RUNNING) {
            return now;
        }
        RunRecord.End end = stop.isStopped() ? RunEnds.cancelled(stop.exitCode()) : RunEnds.outOfMemory();
        return claim.run().stopped(end.status(), log.ended(end, "", stop.by()), end);
    }

    private RunRecord runClaimed() {
        WorkflowOutcome ending = interpret();
        if (again != null && !stop.leavesRunInterrupted()) {
            return goOn(again);
        }
        if (isSuspended()) {
            log.flush();
            RunRecord now = stored();
            if (now.status() == RunStatus.WAITING) {
                return now;
            }
            log.released();
            return claim.run().stopped(RunStatus.INTERRUPTED, Instant.now(), null);
        }
        RunRecord.End end = RunEnds.of(ending, ready.codec().spool().secrets(), stop.exitCode());
        String restart = RunEnds.restartPath(ending, () -> History.read(runner.journal(), id()), ready.workflow());
        return claim.run().stopped(end.status(), log.ended(end, restart, stop.by()), end);
    }

    private RunRecord goOn(StepDebugger.Again how) {
        Map<String, Object> inputs = secretInputs();
        inputs.putAll(how.inputs());
        request.inputs(new GivenInputs(request.given().configured(), inputs)).from(how.from());
        request.alias("");
        request.queued(false);
        request.skipsStartHooks(true);
        LocalExecution next = new RunContinuer(runner, request).reopen(claim, Continuation.RESUME);
        RunRecord stopped = next.runClaimed();
        latest = next.latest;
        return stopped;
    }

    private boolean skips(State state, Scope scope) {
        StepDebugger.Cue cue = request.debugger() == null
                ? StepDebugger.Go.RUN
                : request.debugger().before(state, scope, ready.codec().spool().secrets());
        if (cue instanceof StepDebugger.Again asked) {
            again = asked;
            suspend();
        }
        return cue == StepDebugger.Go.SKIP;
    }

    private WorkflowOutcome interpret() {
        WorkflowModel whole = ready.workflow();
        Map<WorkflowModel.Moment, List<Hook>> stillToRun = new HashMap<>(whole.hooks());
        stillToRun.keySet().removeIf(moment -> request.skipsStartHooks() && moment == WorkflowModel.Moment.START);
        WorkflowModel workflow = whole.with(whole.inputs(), stillToRun, whole.initial(), whole.states());
        Span span = startSpan();
        Cancellation.Registration watch = runner.journal().watchCancels(id(), this::lookForCancel, this::cannotLook);
        try (watch;
                ExecutionResources shared = new ExecutionResources(request.provided());
                Cancellation hooks = stop.hooks.child();
                Cancellation work = stop.run.child()) {
            unwind = () -> {
                hooks.cancel();
                work.cancel();
            };
            return new Interpreter(host(hooks, shared))
                    .run(workflow, ready.inputs().values(), span, work);
        } finally {
            span.end(ErrorCode.UNMAPPED.id(), "AWF could not go on");
        }
    }

    private Host host(Cancellation hooks, ExecutionResources shared) {
        Loader loader = runner.loader();
        Directories dirs = loader.catalog().dirs();
        RuntimeServices services = runner.services();
        shared.get(SideStores.class, runner.journal()::sideStores);
        shared.get(ShutdownFlag.class, () -> stop::leavesRunInterrupted);
        RunWaits waits =
                new RunWaits(services.scheduler().get(), claim, claim.questions(), log, ready.history(), request, this);
        StepExecutor executor = new LocalStepExecutor(
                loader.registry(),
                loader.catalog(),
                services.audit(),
                dirs,
                runner.journal().storage(),
                ready.codec().spool(),
                log,
                request.listener(),
                services.stubs(),
                waits::ask,
                PinnedFiles.NONE,
                ready.history(),
                runner.journal(),
                shared);
        Lazy<Workspaces> worktrees = new Lazy<>(() -> WorktreeHosts.noting(
                new RunWorktrees(dirs, loader.storage(), runner.journal().storage(), id(), log)
                        .onLeave(folder ->
                                shared.get(McpServers.class, McpServers::new).closeIn(folder)),
                runner.journal().sideStores(),
                loader.storage(),
                id(),
                LocalEnvironment.hostname()));
        return new Host(
                id(),
                claim.run().startedAt(),
                waits,
                new LocalEnvironment(ready.pins(), dirs, log::warn, worktrees),
                executor,
                log,
                ready.history(),
                ready.codec(),
                hooks,
                this::isSuspended,
                this::skips);
    }

    @Override
    public boolean park(List<Wait> waits, @Nullable Instant dueAt) {
        log.flush();
        Doc checkpoint = CompactHistory.read(runner.journal(), id()).checkpoint(ready.workflow());
        boolean parked = claim.park(new Claim.Parking(waits, dueAt, checkpoint, cancelsSeen));
        request.listener().onStored(id());
        return parked;
    }

    @Override
    public void suspend() {
        suspended = true;
        unwind.run();
    }

    @Override
    public boolean isSuspended() {
        return suspended || stop.leavesRunInterrupted();
    }

    private Span startSpan() {
        String first = ready.history().firstTrace();
        Span span = runner.services()
                .tracer()
                .startRun(request.traceparent(), first, ready.codec().spool().secrets());
        if (span.isRecording()) {
            span.set("user", request.user()).set("workflow.resumed", ready.resumed() ? true : "");
            if (first.isEmpty()) {
                log.traced(span.traceparent());
            }
        }
        return span;
    }

    /** Acts on the requests to cancel the run that any process has stored, and says whether there are any. */
    boolean lookForCancel() {
        Claim.Cancels cancels = claim.cancels();
        if (cancels.count() > 0) {
            stop.cancel(cancels.by(), cancels.count());
            cancelsSeen = cancels.count();
        }
        return cancels.count() > 0;
    }

    private void cannotLook(Throwable failure) {
        if (!Heap.ranOut(failure)) {
            log.warn(
                    "a cancel from another process cannot reach this run for now: " + CodedException.describe(failure));
        }
    }
}
