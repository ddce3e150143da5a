package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.worktree.RunWorktrees;

/**
 * Refuses a run, before its first step, that needs a worktree or a sandbox which this machine cannot give. It looks
 * into the workflows that are called by a fixed name. Any other step is refused when it is reached, as is one in a
 * test, whose stubs may take its place.
 */
public final class MachineCheck {
    private MachineCheck() {}

    /**
     * Checks for both a repository and a sandbox.
     *
     * @throws CodedException with {@code VALIDATION_FAILED} and the cause
     */
    public static void forStart(WorkflowModel workflow, Loader loader, StepStubs stubs) {
        Callees callees = stubs.equals(StepStubs.NONE) ? new Callees(workflow, loader) : null;
        if (workflow.workspace() != null || (callees != null && callees.anyStateHasWorkspace())) {
            RunWorktrees.requireRepository(loader.catalog().dirs(), loader.storage());
        }
        if (callees != null) {
            checkSandboxes(workflow, callees, loader);
        }
    }

    /** As {@link #forStart}, but only for a sandbox. */
    public static void forResume(WorkflowModel workflow, Loader loader, StepStubs stubs) {
        if (stubs.equals(StepStubs.NONE)) {
            checkSandboxes(workflow, new Callees(workflow, loader), loader);
        }
    }

    /** A run with no sandbox loads no class for it. */
    private static void checkSandboxes(WorkflowModel workflow, Callees callees, Loader loader) {
        Node agents = loader.catalog().config().tree().get("agents");
        if ((agents instanceof Node.Mapping keys && keys.get(SandboxPolicy.KEY) != null)
                || callees.anyMentionsSandbox()) {
            new SandboxPreflight(callees, loader).check(workflow);
        }
    }
}
