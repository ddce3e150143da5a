package dev.awf.internal.runtime.local;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.KeyRequest;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RerunScope;
import dev.awf.internal.journal.history.SecretSource;
import dev.awf.internal.language.model.Trigger;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.AdmittedRun;
import dev.awf.internal.runtime.Backend;
import dev.awf.internal.runtime.CronScheduler;
import dev.awf.internal.runtime.Pruned;
import dev.awf.internal.runtime.Recovered;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.RuntimeContext;
import dev.awf.internal.runtime.Tick;
import dev.awf.internal.runtime.events.RunReader;
import dev.awf.internal.runtime.executor.PinnedWorkflows;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Executes runs in this process, and stores them in a {@link Journal}. Safe for any thread. */
public final class LocalBackend implements Backend {
    private static final int MAX_RACES = 10;

    private final RuntimeContext context;
    private final Journal journal;
    private final RunQueue queue = new RunQueue();
    private final OwnedRuns owned;
    private final RunWatchers watchers;
    private final UncommittedStarts uncommitted = new UncommittedStarts();
    private final RecoveryService recovery;

    public LocalBackend(RuntimeContext context, Journal journal) {
        this.context = context;
        this.journal = journal;
        owned = new OwnedRuns(context, queue, id -> cancels().endReplaced(id));
        watchers = new RunWatchers(context, journal, this::isStillToTry);
        recovery = new RecoveryService(context, this, owned, queue, watchers);
        context.eventBus().tap(watchers);
    }

    @Override
    public Journal store() {
        return journal;
    }

    RunReader runs() {
        return new RunReader(journal, context.dirs());
    }

    LocalRunner runner(RunRequest request) {
        return new LocalRunner(journal, request.loader(), context.services());
    }

    RunRequest request(String user) {
        return context.request(Map.of()).user(user);
    }

    @Override
    public ActiveRun start(WorkflowModel workflow, List<String> warnings, RunRequest request) {
        if (request.transaction() == null) { // Else maintenance does, or that transaction would lock the lease.
            recovery.announce();
        }
        return start(new RunStarter(runner(request), workflow, request), warnings, request);
    }

    @Override
    public ActiveRun rerun(RunRecord run, RerunScope scope, RunRequest request) {
        return start(new LocalRerun(runner(request), run, scope, request).starter(), List.of(), request);
    }

    private ActiveRun start(RunStarter starter, List<String> warnings, RunRequest request) {
        if (request.transaction() != null) {
            return startOnce(starter, request, () -> leaveQueued(starter, warnings));
        }
        return startOnce(starter, request, () -> admit(request, true, () -> warned(starter.store(), warnings)));
    }

    private static LocalExecution warned(LocalExecution execution, List<String> warnings) {
        warnings.forEach(execution.log()::warn);
        return execution;
    }

    /** Nothing runs, and no listener hears of the run, until some process finds it due after the caller's commit. */
    private ActiveRun leaveQueued(RunStarter starter, List<String> warnings) {
        LocalExecution execution = warned(starter.storeQueued(), warnings);
        String id = execution.release().id();
        CompletableFuture<Boolean> over = uncommitted.add(id, journal.isUncommitted());
        owned.keepSecrets(execution);
        return new AdmittedRun(
                id, ActiveRun.Admission.STARTED, () -> over.thenCompose(ended -> watchers.untilSettled(id)));
    }

    boolean isUncommitted(String id) {
        return uncommitted.has(id);
    }

    private boolean isStillToTry(RunRecord run) {
        return recovery.isStillToTry(run);
    }

    private ActiveRun startOnce(RunStarter starter, RunRequest request, Supplier<ActiveRun> store) {
        for (int races = 0; races < MAX_RACES; races++) {
            RunRecord existing = starter.existing(runs());
            if (existing != null) {
                return attach(existing, request);
            }
            try {
                return store.get();
            } catch (KeyRequest.Held held) {
                return AdmittedRun.skippedFor(runs().require(held.holder()));
            } catch (Journal.IdInUse raced) {
                // Another start with this id was quicker, and the next round finds its run.
            }
        }
        throw new CodedException(
                ErrorCode.RUN_CONFLICT,
                "a run has the id '" + request.id() + "', but this transaction began too early to see it",
                "run the transaction again");
    }

    @Override
    public ActiveRun attach(RunRecord run, RunRequest request) {
        return new AdmittedRun(run.id(), ActiveRun.Admission.EXISTING, () -> follow(run, request));
    }

    private CompletableFuture<RunRecord> follow(RunRecord run, RunRequest request) {
        if (request.waiting() == RunRequest.Waiting.IN_BACKGROUND) {
            return uncommitted.settled(run.id()).thenCompose(over -> watchers.untilSettled(run.id()));
        }
        request.listener().onEvent(run.id(), journal.firstEvent(run.id()));
        return new StoredRunFollower(this, request, run.id(), journal.lastSeq(run.id())).start();
    }

    /** In the background, the run's end outlasts its executions. */
    private ActiveRun admit(RunRequest request, boolean refusable, Supplier<LocalExecution> claim) {
        ActiveRun own = owned.admit(request, refusable, claim);
        if (request.waiting() != RunRequest.Waiting.IN_BACKGROUND) {
            return own;
        }
        return new AdmittedRun(own.id(), ActiveRun.Admission.STARTED, () -> watchers.untilSettled(own));
    }

    private RunContinuer continuer(RunRecord run, RunRequest request) {
        return new RunContinuer(runner(request), owned.withSecrets(run, request));
    }

    @Override
    public ActiveRun resume(RunRecord run, RunRequest request) {
        return admit(request, true, () -> continuer(run, request).resume(run));
    }

    /** The run has been accepted before, and so is never refused for a full queue. An interrupted one is taken over. */
    @Override
    public ActiveRun wake(RunRecord run, RunRequest request) {
        Tick tick = run.status() == RunStatus.QUEUED ? tickOf(run) : null;
        request.behind(tick == null ? "" : tick.behind());
        return admit(request, false, () -> continuer(run, request).proceed(run));
    }

    /** As {@link #wake}, but null if another process has the run or has ended it. */
    @Nullable
    ActiveRun tryToWake(RunRecord run, RunRequest request) {
        try {
            return wake(run, request);
        } catch (CodedException e) {
            if (e.code() == ErrorCode.RUN_ACTIVE || e.code() == ErrorCode.RUN_FINISHED) {
                return null;
            }
            throw e;
        }
    }

    @Override
    public @Nullable ActiveRun respond(RunRecord run, String questionId, Question.Answer answer, RunRequest request) {
        return new Responder(this, runner(request), owned.withSecrets(run, request)).respond(run, questionId, answer);
    }

    @Override
    public boolean signal(RunRecord run, Signal signal) {
        Secrets secrets = owned.withSecrets(run, request(signal.by()))
                .given()
                .secretsOf(() -> CompactHistory.read(journal, run.id()).history());
        return journal.signal(run.id(), signal.with(secrets.sealData(signal.data())));
    }

    @Override
    public boolean willBeWoken(RunRecord run) {
        return journal.isOwned(run.id())
                || (run.status() != RunStatus.INTERRUPTED && journal.isServed(run.directory()));
    }

    @Override
    public @Nullable RunRecord keyHolder(Path project, String key) {
        List<String> holder = journal.keyQueue(project, key, 1);
        return holder.isEmpty() ? null : runs().findExactly(holder.get(0));
    }

    /** Whether this process lacks the run's workflow, and a live one that has it will wake the run. */
    boolean isLeftToOthers(RunRecord run) {
        return recovery.isLeftToOthers(run);
    }

    boolean isQueuedForKey(RunRecord run) {
        String key = run.details().key();
        return !key.isEmpty() && !journal.keyQueue(run.directory(), key, 1).contains(run.id());
    }

    @Override
    public WorkflowModel pinnedWorkflow(RunRecord run, Loader loader) {
        return new PinnedWorkflows(loader.in(run.directory()), journal.pins(run.id()))
                .load(History.originOf(journal, run.id()))
                .require();
    }

    @Override
    public List<String> secretsToGive(RunRecord run) {
        History history = CompactHistory.read(journal, run.id()).history();
        Map<String, ?> configured = request("").given().configured();
        return history.withheldInputs().stream()
                .filter(name -> SecretSource.of(history, name).isNeeded(configured.containsKey(name)))
                .toList();
    }

    private LocalCancels cancels() {
        return new LocalCancels(context, this, journal, owned);
    }

    @Override
    public void requestCancel(String id, String user) {
        cancels().request(id, user);
    }

    @Override
    public void cancel(RunRecord run, RunRequest request) {
        cancels().cancel(run, request);
    }

    @Override
    public Pruned prune(Instant before) {
        return new LocalPruner(journal, context.dirs()).prune(before);
    }

    @Override
    public Pruned pruneEnded(Path project, Instant before) {
        return new LocalPruner(journal, context.dirs()).pruneEnded(project, before);
    }

    @Override
    public CronScheduler cronScheduler(RunService service, CronScheduler.Options options) {
        return new LocalCronScheduler(service, this, options);
    }

    TickLog ticks() {
        context.checkOpen();
        return journal.sideStores().get(TickLog.class, TickLog::new);
    }

    @Override
    public @Nullable Tick tickOf(RunRecord run) {
        return run.starter().trigger().equals(Trigger.CRON) ? ticks().of(run.id()) : null;
    }

    @Override
    public Recovered recover(Predicate<RunRecord> wanted) {
        return recovery.recover(wanted);
    }

    @Override
    public void startMaintenance() {
        recovery.start();
    }

    @Override
    public void maintain(boolean changed) {
        recovery.maintain(changed);
        uncommitted.look();
    }

    @Override
    public void wakeIfDue(String id) {
        recovery.wakeIfDue(id);
    }

    @Override
    public void limit(int concurrentRuns, int queuedRuns) {
        queue.limit(concurrentRuns, queuedRuns);
    }

    @Override
    public void drain() {
        recovery.stop();
        queue.pause();
        if (journal.hasLeases()) { // Other replicas take them over at once, rather than when this one has gone.
            owned.releaseQueued(run -> {});
        }
    }

    @Override
    public void handOver() {
        owned.handOver(this::passOn);
    }

    /** Has a queued run that this process has let go of woken elsewhere. Under a key, its turn may be still to come. */
    private void passOn(RunRecord run) {
        String key = run.details().key();
        List<String> line = key.isEmpty() ? List.of() : journal.keyQueue(run.directory(), key, Integer.MAX_VALUE);
        int place = line.indexOf(run.id());
        if (place <= 0) {
            journal.makeDue(run.id());
        }
        for (String earlier : line.subList(0, Math.max(0, place))) {
            RunRecord replaced = runs().findExactly(earlier);
            if (replaced != null && replaced.details().cancelling()) {
                journal.makeDue(earlier);
            }
        }
    }

    @Override
    public void interruptRuns() {
        owned.interruptAll();
    }

    @Override
    public boolean isIdle() {
        return queue.isIdle();
    }

    @Override
    public void abandonRuns() {
        owned.abandonAll();
        uncommitted.close();
        watchers.close();
    }
}
