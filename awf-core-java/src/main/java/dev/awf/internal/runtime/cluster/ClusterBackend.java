package dev.awf.internal.runtime.cluster;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.history.RerunScope;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.AdmittedRun;
import dev.awf.internal.runtime.Backend;
import dev.awf.internal.runtime.CronScheduler;
import dev.awf.internal.runtime.Pruned;
import dev.awf.internal.runtime.RunErrors;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.RuntimeContext;
import dev.awf.internal.runtime.Tick;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The backend whose runs a cluster stores and executes. This process only starts, reads and controls them. */
public sealed class ClusterBackend implements Backend permits WorkerBackend {
    private static final Pattern TICK = Pattern.compile("(cron-\\w+-\\w+)-(.+)");

    private final ClusterStore store;

    public ClusterBackend(ClusterStore store) {
        this.store = store;
    }

    /** {@code connect} is called only when runs are needed. */
    public static Factory factory(Supplier<ClusterStore> connect) {
        return new ClusterFactory(context -> new ClusterBackend(connect.get()));
    }

    record ClusterFactory(Function<RuntimeContext, Backend> opening) implements Factory {
        @Override
        public Backend open(RuntimeContext context) {
            return opening.apply(context);
        }

        @Override
        public List<Problem> check(Loader loader, WorkflowModel workflow) {
            return new BundleBuilder(loader, workflow, OwnerKind.CLI).problems();
        }
    }

    @Override
    public ClusterStore store() {
        return store;
    }

    private ClusterRunner runner(RunRequest request) {
        return new ClusterRunner(store, request.loader());
    }

    @Override
    public ActiveRun start(WorkflowModel workflow, List<String> warnings, RunRequest request) {
        return runner(request).start(workflow, warnings, request);
    }

    @Override
    public ActiveRun resume(RunRecord run, RunRequest request) {
        return runner(request).resume(run, request);
    }

    @Override
    public ActiveRun rerun(RunRecord run, RerunScope scope, RunRequest request) {
        return new ClusterRerun(runner(request), run, request).start(scope);
    }

    @Override
    public @Nullable ActiveRun respond(RunRecord run, String questionId, Question.Answer answer, RunRequest request) {
        ClusterRunner runner = runner(request);
        return runner.answer(run, questionId, answer, request) ? runner.follow(run, request) : null;
    }

    @Override
    public void cancel(RunRecord run, RunRequest request) {
        runner(request).cancel(run, request);
    }

    @Override
    public void requestCancel(String id, String user) {
        store.requestCancel(id, user);
    }

    @Override
    public Pruned prune(Instant before) {
        return pruned(store.prune(before));
    }

    @Override
    public Pruned pruneEnded(Path project, Instant before) {
        return pruned(
                store.prune(before, run -> run.end() != null && run.directory().equals(project)));
    }

    private Pruned pruned(int deleted) {
        List<String> others = store.volume().otherNamespaces();
        String warning =
                "the volume's values are kept, since it also serves the namespace " + String.join(", ", others);
        return new Pruned(deleted, List.of(), others.isEmpty() ? List.of() : List.of(warning));
    }

    @Override
    public List<String> secretsToGive(RunRecord run) {
        return List.of(); // The cluster keeps them, encrypted.
    }

    @Override
    public CronScheduler cronScheduler(RunService service, CronScheduler.Options options) {
        return new ClusterCronScheduler(store, service, options.warn());
    }

    @Override
    public @Nullable Tick tickOf(RunRecord run) {
        Matcher parts = TICK.matcher(run.id());
        Instant at = parts.matches() ? Times.parseRfc3339(parts.group(2)) : null;
        return at == null ? null : new Tick(run.id(), parts.group(1), at, false, "");
    }

    /** The cluster wakes its runs itself, so this only follows. */
    @Override
    public ActiveRun wake(RunRecord run, RunRequest request) {
        return runner(request).follow(run, request);
    }

    @Override
    public ActiveRun attach(RunRecord run, RunRequest request) {
        return new AdmittedRun(
                run.id(),
                ActiveRun.Admission.EXISTING,
                () -> runner(request).follow(run, request).end());
    }

    /** The execution drops a repeat too, for when two senders of one id race. */
    @Override
    public boolean signal(RunRecord run, Signal signal) {
        Cluster.Execution execution = store.latest(run.id());
        if (execution.closedAt() == null) {
            EventCache cache = store.events(execution);
            if (cache.inbox(inbox -> inbox.hasSeen(signal.id()))) {
                return false;
            }
            if (cache.inbox(Inbox::isFull)) {
                throw Signal.backlog(run.id());
            }
            // A command always has a storage folder, which the workers of a run without a volume cannot read.
            SharedVolume volume = store.volume().forRun(execution.summary().isInline());
            Map<String, @Nullable Object> message = Inbox.message(signal, volume);
            volume.checkSize("the signal", message);
            if (store.cluster().send(run.id(), message)) {
                return true;
            }
        }
        RunRecord closed = store.latest(run.id()).toRecord();
        throw closed.status().hasEnded()
                ? RunErrors.finished(closed)
                : new CodedException(
                        ErrorCode.RUN_FINISHED,
                        "run " + run.id()
                                + " is interrupted, and Temporal keeps no signal for a run that it has closed",
                        "first " + Remedy.RESUME_RUN.text());
    }

    @Override
    public boolean willBeWoken(RunRecord run) {
        return run.end() == null && run.status() != RunStatus.INTERRUPTED;
    }

    /** On a cluster, the task queue stands for the project. */
    @Override
    public @Nullable RunRecord keyHolder(Path project, String key) {
        List<String> runs = new ClusterKey(store.cluster(), store.cluster().queue(), key).runs();
        Cluster.Execution holder = runs.isEmpty() ? null : store.cluster().latest(runs.get(0));
        return holder == null || holder.summary().status().hasEnded() ? null : store.record(holder);
    }

    @Override
    public WorkflowModel pinnedWorkflow(RunRecord run, Loader loader) {
        return new WorkflowBundle(store.events(store.latest(run.id())).input().bundle(), loader).workflow(0);
    }
}
