package dev.awf.internal.runtime;

import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.sql.SideStores;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RerunRewinder;
import dev.awf.internal.journal.history.RerunScope;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.CodeWorkflow;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.events.EventBus;
import dev.awf.internal.runtime.events.RunReader;
import dev.awf.internal.runtime.request.ApprovalPrompt;
import dev.awf.internal.runtime.request.KnownSecrets;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.worktree.LeftWork;
import dev.awf.internal.runtime.worktree.WorktreeDiff;
import dev.awf.internal.spi.Question;
import java.sql.Connection;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one way to start, resume, answer, cancel and read runs. {@code Awf}, the commands and the HTTP routes are its
 * clients, and {@code RuntimeBuilder} makes it. A request that is refused throws, and has stored nothing. Safe for any
 * thread.
 */
public final class RunService implements AutoCloseable {
    private static final int IDLE_POLL_MILLIS = 10;

    private final RuntimeContext context;
    private final Lazy<Backend> backend;
    private final Runnable afterRuns;
    private final Lazy<Completions> completions = new Lazy<>(this::watchCompletions);
    private volatile @Nullable Maintenance maintenance;

    /** The backend opens at its first use. {@code afterRuns} is run on close, once the steps in flight have ended. */
    public RunService(RuntimeContext context, Backend.Factory factory, Runnable afterRuns) {
        this.afterRuns = afterRuns;
        this.context = context;
        backend = new Lazy<>(() -> factory.open(context));
    }

    private Backend backend() {
        context.checkOpen();
        return backend.get();
    }

    public Loader loader() {
        return context.loader();
    }

    /** Makes a workflow known by its name and version, which no other may have. Gives the loader that knows it. */
    public Loader register(CodeWorkflow workflow) {
        return context.changeLoader(
                loader -> loader.with(loader.catalog().defined().adding(workflow)));
    }

    /** Hides variables from the steps and templates of all later runs. */
    public void withhold(Set<String> variables) {
        context.changeLoader(loader -> loader.without(variables));
    }

    /** A variable of the environment, {@linkplain #withhold withheld} or not; empty if it is unset. */
    public String variable(String name) {
        return context.dirs().environment().getOrDefault(name, "");
    }

    public RunReader runs() {
        return new RunReader(backend().store(), context.dirs());
    }

    /** The worktrees and branches that a run has at present. */
    public List<LeftWork.Entry> worktrees(RunRecord run) {
        return leftWork(run).entries();
    }

    /**
     * What has changed in them, or in those of one visit. Of the {@code secret: true} inputs, which are not stored, only
     * the configured ones can be masked.
     */
    public WorktreeDiff diff(RunRecord run, @Nullable String path) {
        Secrets secrets = KnownSecrets.of(
                History.read(backend().store(), run.id()), request(Map.of()).given(), context.dirs());
        return leftWork(run).diff(path, secrets);
    }

    private LeftWork leftWork(RunRecord run) {
        return new LeftWork(context.dirs().startedIn(run.directory()), loader().storage(), run.id());
    }

    /** The side stores, if they are in a database that other machines share. */
    public @Nullable SideStores storesInPostgres() {
        return backend().store() instanceof Journal journal
                        && journal.sideStores().dialect() == Dialect.POSTGRES
                ? journal.sideStores()
                : null;
    }

    public EventBus eventBus() {
        return context.eventBus();
    }

    /** A request with these inputs over the configured ones, for one of the methods below. */
    public RunRequest request(Map<String, ?> inputs) {
        return context.request(inputs);
    }

    private RunRequest traced(RunRequest request) {
        return request.defaultTraceparent(() -> context.services().tracer().current());
    }

    /** Loads a workflow and starts it. Its warnings become those of the run. */
    public ActiveRun start(Origin origin, RunRequest request) {
        Loader.Result loaded = request.loader().load(origin);
        List<String> warnings = loaded.problems().stream().map(Problem::summary).toList();
        return within(request.transaction(), () -> backend().start(loaded.require(), warnings, traced(request)));
    }

    /** Starts a workflow that the caller has loaded. */
    public ActiveRun start(WorkflowModel workflow, RunRequest request) {
        return backend().start(workflow, List.of(), traced(request));
    }

    /** Continues a run from its own workflow file and in its own directory. No finished step runs again. */
    public ActiveRun resume(RunRecord run, RunRequest request) {
        return backend().resume(run, traced(request));
    }

    /**
     * Starts a new run from one that has ended, in that one's directory and with its inputs under the request's. The
     * workflow is read afresh, and the earlier run stays as it is.
     *
     * @throws CodedException with {@code RUN_ACTIVE}, {@code NO_FAILED_ITEMS} or {@code RESUME_CHANGED}, among others
     */
    public ActiveRun rerun(RunRecord run, RerunScope scope, RunRequest request) {
        return within(request.transaction(), () -> backend().rerun(run, scope, traced(request)));
    }

    /** Whether a rerun of an ended run's failed items has any to do. It may read all of the run's events. */
    public boolean hasFailedItems(RunRecord run, Loader loader) {
        if (run.status() == RunStatus.COMPLETED && !backend().store().mayHave(run.id(), Event.Kind.ITEM_FAILED)) {
            return false;
        }
        try {
            return RerunRewinder.hasFailedItems(
                    History.read(backend().store(), run.id()),
                    () -> backend().pinnedWorkflow(run, loader),
                    origin -> loader.in(run.directory()).load(origin).require());
        } catch (CodedException rerunWouldBeRefused) {
            return false;
        }
    }

    /** The secret inputs that a rerun of this run must be given. */
    public List<String> secretsToRerun(RunRecord run) {
        return backend().secretsToGive(run);
    }

    /**
     * Stores the first answer to a question, and wakes the run if it was waiting.
     *
     * @param questionId empty if only one is open
     * @return the run if it has been woken; null if it was going on anyway
     * @throws CodedException if the question is not open, or the run could not go on. The question then stays as it is
     */
    public @Nullable ActiveRun respond(RunRecord run, String questionId, Question.Answer answer, RunRequest request) {
        return backend().respond(run, questionId, answer, traced(request.user(answer.by())));
    }

    /** Continues a waiting run on its pinned definition, as if one of its waits had ended. */
    public ActiveRun wake(RunRecord run, RunRequest request) {
        return backend().wake(run, traced(request));
    }

    /** A run of any process, to be awaited. Nothing is changed. */
    public ActiveRun attach(RunRecord run, RunRequest request) {
        return backend().attach(run, request);
    }

    /**
     * Completes once the run has ended, through whatever stops it on the way. It fails if the run is deleted, or if this
     * is closed first. It needs {@link #startMaintenance}.
     */
    public CompletableFuture<RunRecord> completion(ActiveRun run) {
        Completions all = completions.get();
        if (isClosed()) {
            all.close();
        }
        return run.end()
                .exceptionally(leftInterrupted -> null)
                .thenCompose(stopped -> stopped != null && stopped.end() != null
                        ? CompletableFuture.completedFuture(stopped)
                        : all.of(run.id()));
    }

    private Completions watchCompletions() {
        Completions made = new Completions(() -> backend().store());
        var unused = eventBus().tap(made);
        return made;
    }

    /**
     * Stores a signal, and runs no step.
     *
     * @return false if it repeats an id, and so has been dropped
     * @throws CodedException with {@code RUN_FINISHED} or {@code SIGNAL_BACKLOG}
     */
    public boolean signal(RunRecord run, Signal signal) {
        boolean stored = backend().signal(run, signal);
        Maintenance started = maintenance;
        if (stored && started != null) {
            started.wakeSoon(run.id());
        }
        return stored;
    }

    /** Runs work, such as a signal, in the transaction that the connection is in; with none, on its own. */
    public <T> T within(@Nullable Connection connection, Supplier<T> work) {
        return connection == null ? work.get() : backend().store().within(connection, work);
    }

    /** Whether some live process has an unfinished run, or will continue it when its time or its signal comes. */
    public boolean willBeWoken(RunRecord run) {
        return backend().willBeWoken(run);
    }

    /** The run that holds a concurrency key in this project; null if none does. */
    public @Nullable RunRecord keyHolder(String key) {
        return backend().keyHolder(context.dirs().workingDir(), key);
    }

    /** The workflow that the run keeps to. For one that has no pinned copy, it is read afresh. */
    public WorkflowModel pinnedWorkflow(RunRecord run) {
        return backend().pinnedWorkflow(run, loader());
    }

    /** Stores what an {@link ApprovalPrompt} was told. Its run has not stopped, and so needs no waking. */
    public void answerPrompt(String runId, String questionId, Question.Answer answer, Secrets secrets) {
        backend().store().questions().answer(runId, questionId, answer, secrets);
    }

    /**
     * Cancels a run of any process, and returns once its steps have ended. If no process has the run, its cancel hook
     * runs here.
     *
     * @throws CodedException if it has completed or failed, or its process does not stop it in time
     */
    public void cancel(RunRecord run, RunRequest request) {
        backend().cancel(run, traced(request));
    }

    /** Cancels a run unless it has ended. It waits only for the cancel hook of a run that no process has. */
    public void requestCancel(String id, String user) {
        backend.get().requestCancel(id, user);
    }

    /** The secret inputs that a resume of this run must be given. */
    public List<String> secretsToGive(RunRecord run) {
        return run.status() == RunStatus.COMPLETED ? List.of() : backend().secretsToGive(run);
    }

    /** Deletes the runs that no process has and that were last active before then, with their output. */
    public Pruned prune(Instant before) {
        return backend().prune(before);
    }

    /** As {@link #prune}, but only this project's runs, and only those that have ended. */
    public Pruned pruneEnded(Instant before) {
        return backend().pruneEnded(context.dirs().workingDir(), before);
    }

    /** Takes over the interrupted and queued runs that a dead process of this kind left, oldest first. */
    public Recovered recover() {
        return backend().recover(run -> true);
    }

    public CronScheduler cronScheduler(CronScheduler.Options options) {
        return backend().cronScheduler(this, options);
    }

    /** Null unless a schedule started the run. */
    public @Nullable Tick tickOf(RunRecord run) {
        return backend().tickOf(run);
    }

    /** Leaves the runs of a replica that has died interrupted, for a person to resume. */
    public void stopTakingOver() {
        context.stopTakingOver();
    }

    /** From now on, deadlines are kept and other processes' events reach subscribers. For a process that stays up. */
    public void startMaintenance() {
        maintenance = new Maintenance(context, backend(), completions);
    }

    /** Why waiting and queued runs are not being dealt with; empty if they are. */
    public String trouble() {
        Maintenance started = maintenance;
        return started == null ? "" : started.trouble();
    }

    public void limit(int concurrentRuns, int queuedRuns) {
        backend().limit(concurrentRuns, queuedRuns);
    }

    /** Lets the running runs go on, and starts no other. */
    public void drain() {
        backend.ifMade(Backend::drain);
    }

    /**
     * Starts no further step, and leaves each run to other processes once its steps in flight have finished. Those that
     * outlast the limit are ended, as by {@link #close}.
     *
     * @return whether none did
     */
    public boolean handOver(Duration limit) {
        if (isClosed()) {
            return true;
        }
        long began = System.nanoTime();
        Backend opened = backend.get();
        opened.drain();
        opened.handOver();
        while (!opened.isIdle()) {
            if (Duration.ofNanos(System.nanoTime() - began).compareTo(limit) >= 0) {
                opened.interruptRuns();
                return false;
            }
            Threads.pause(IDLE_POLL_MILLIS);
        }
        return true;
    }

    /** Whether this process is executing no run. */
    public boolean isIdle() {
        return backend.get().isIdle();
    }

    public boolean isClosed() {
        return context.isClosed();
    }

    /** Ends the steps in flight, and leaves their runs interrupted. Queued runs stay queued. */
    @Override
    public void close() {
        drain();
        if (context.close()) {
            backend.ifMade(Backend::abandonRuns);
            afterRuns.run();
            Maintenance started = maintenance;
            if (started != null) {
                started.close();
            }
            completions.ifMade(Completions::close);
            eventBus().close();
            backend.ifMade(opened -> opened.store().close());
        }
    }
}
