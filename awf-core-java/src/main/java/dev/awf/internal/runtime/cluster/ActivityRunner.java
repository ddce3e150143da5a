package dev.awf.internal.runtime.cluster;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.PrivateFiles;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.steps.code.CodeStep;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs the attempt that an {@link ActivityInput} describes on this machine, with the executor of local runs. Safe for
 * any thread.
 */
public final class ActivityRunner implements AutoCloseable {
    private final WorkerServices worker;
    private final WorkerScratch scratch;
    private final ClusterStore store;
    private final KeyActivity keys;
    private volatile boolean shuttingDown;

    public ActivityRunner(WorkerServices worker, Cluster cluster) {
        store = new ClusterStore(cluster, worker.volume);
        keys = new KeyActivity(store, worker.loader);
        this.worker = worker;
        scratch = new WorkerScratch(worker.loader.catalog().dirs());
    }

    /** Ends the steps that a killed worker has left running on this machine. */
    public void endLeftovers() {
        scratch.sweep();
    }

    /** From now on a cancel means that the worker is closing, so a function has a moment to finish. */
    public void beginShutdown() {
        shuttingDown = true;
    }

    /**
     * Returns the activity's reply, also for a step that fails. Throws only if this worker cannot run the attempt,
     * though another worker may.
     */
    public Map<String, @Nullable Object> run(Doc input, Cancellation cancellation) {
        if (input.has(KeyActivity.ACTION)) {
            return keys.run(input);
        }
        WorkflowBundle bundle = worker.bundle(input.text("bundle"), () -> bundleInHistory(input.text("run")));
        Invocation invocation = invocation(input, bundle);
        Action.Task task = task(input, invocation.workflow());
        Path folder = scratch.begin(!task.type().equals(CodeStep.TYPE));
        try {
            return new ActivityAttempt(worker, scratch, store, () -> shuttingDown, input, bundle, folder)
                    .run(invocation, task, cancellation);
        } finally {
            PrivateFiles.delete(folder);
        }
    }

    private Doc bundleInHistory(String runId) {
        List<Cluster.Entry> history =
                store.cluster().read(runId, store.latest(runId).id(), 0);
        return ExecutionInput.of(history.get(0).data()).bundle();
    }

    private Invocation invocation(Doc input, WorkflowBundle bundle) {
        Invocation invocation = null;
        for (Doc enclosing : input.children("chain")) {
            invocation = new Invocation(
                    worker.withCode(bundle, enclosing.integer("workflow")), enclosing.text("path"), invocation);
        }
        return requireNonNull(invocation);
    }

    private static Action.Task task(Doc input, WorkflowModel workflow) {
        if (input.has("hook")) {
            return new Action.Task(
                    Hook.STEP_TYPE,
                    WorkflowBundle.hooks(workflow).get(input.integer("hook")).settings());
        }
        State state = workflow.state(input.text("state"));
        if (LocalCode.functions(workflow.definition().root(), state.name()).stream()
                .anyMatch(Node.AbsentFunction.class::isInstance)) {
            throw new CodedException(
                    ErrorCode.RESUME_CHANGED,
                    "its workflow '" + workflow.name() + "' lacks a function of " + state.label()
                            + "; give a workflow a new version when its states change");
        }
        return (Action.Task) state.action();
    }

    @Override
    public void close() {
        scratch.close();
    }
}
