package dev.awf.internal.interpreter;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.language.model.Workspace;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Status;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The worktree of a run, a call, a group or an item, from entering it to leaving it. Without a {@code workspace} it
 * does nothing. Whatever git refuses is a failure of that one visit or item.
 */
final class WorkspaceUse {
    private final @Nullable Workspace workspace;
    private final String path;
    private final String state;
    private final String base;
    private Frame seen;
    private boolean entered;

    /**
     * Nothing is made until {@link #within}.
     *
     * @param state the name of the state that has the workspace; empty for the run's own
     * @param seen what the workspace's templates read
     * @param base the commit to start from; empty for what its {@code ref} names
     */
    WorkspaceUse(@Nullable Workspace workspace, String path, String state, Frame seen, String base) {
        this.workspace = seen.host().executor().skipsWorktrees() ? null : workspace;
        this.path = path;
        this.state = state;
        this.seen = seen;
        this.base = base;
    }

    /** The commit that a workspace's {@code ref} names now. */
    static String resolve(Workspace workspace, Frame frame) {
        String ref = ref(workspace, frame);
        if (frame.host().executor().skipsWorktrees()) {
            return ref;
        }
        try {
            return frame.host()
                    .runEnvironment()
                    .workspaces()
                    .resolve(ref, frame.placement().folder());
        } catch (CodedException e) {
            throw new CodedException(ErrorCode.VALIDATION_FAILED, String.valueOf(e.getMessage()), e.hint(), e);
        }
    }

    private static String ref(Workspace workspace, Frame frame) {
        return workspace.ref() == null ? "HEAD" : workspace.ref().render(frame).strip();
    }

    /** Does the work in the worktree. {@code scope} is that of the work's visits, and {@code frame} their frame. */
    WorkflowOutcome within(
            Frame frame, String scope, Cancellation cancellation, Function<Frame, WorkflowOutcome> work) {
        boolean hasWorked = !frame.host().history().in(scope).isEmpty();
        if (workspace == null || (cancellation.isCancelled() && !hasWorked && path.isEmpty())) {
            return work.apply(frame);
        }
        if (cancellation.isCancelled() && !hasWorked) {
            return WorkflowOutcome.CANCELLED;
        }
        // Work that has been cancelled still cleans up in there.
        Cancellation limit = hasWorked ? frame.host().secondCancel() : cancellation;
        frame.host().log().flush();
        try {
            Path folder = workspaces().enter(request(workspace, hasWorked), limit);
            seen = seen.at(frame.placement().in(path, folder));
            entered = true;
        } catch (CodedException e) {
            if (hasWorked && path.isEmpty()) {
                throw e; // The run is left interrupted, since it cannot clean up.
            }
            return limit.isCancelled()
                    ? WorkflowOutcome.CANCELLED
                    : new WorkflowOutcome(Status.FAILED, failure(e), 0, null, Map.of(), false);
        }
        return work.apply(frame.at(seen.placement()));
    }

    private Workspaces.Request request(Workspace asked, boolean hasWorked) {
        return new Workspaces.Request(
                path,
                seen.placement().folder(),
                base.isEmpty() ? ref(asked, seen) : base,
                asked.branch() == null ? "" : asked.branch().render(seen).strip(),
                asked.copy(),
                hasWorked,
                seen.items());
    }

    /** Commits after a success, if there is a message. Gives the ending, which a failure to commit changes. */
    WorkflowOutcome commit(WorkflowOutcome ending, Cancellation cancellation) {
        Template message = workspace == null ? null : workspace.commit();
        if (message == null
                || !entered
                || ending.status() != Status.COMPLETED
                || seen.host().isSuspended()) {
            return ending;
        }
        seen.host().log().flush(); // A commit can take long, and a kill during it must not repeat the last step.
        try {
            workspaces().commit(path, message.render(seen), cancellation);
            return ending;
        } catch (CodedException e) {
            return cancellation.isCancelled() ? WorkflowOutcome.CANCELLED : WorkflowOutcome.failed(failure(e), 0);
        }
    }

    /** Gives the worktree's branch; empty if it has none. */
    String leave(WorkflowOutcome ending) {
        if (!entered || seen.host().isSuspended()) {
            return "";
        }
        seen.host().log().flush();
        return workspaces().leave(path, ending.status() == Status.COMPLETED);
    }

    private Workspaces workspaces() {
        return seen.host().runEnvironment().workspaces();
    }

    private Failure failure(CodedException cause) {
        Failure failure = Failure.of(cause, state);
        if (cause.code() == ErrorCode.COMMAND_FAILED) {
            // What git or its hooks refuse is no mistake in the workflow, so retries and routes apply.
            failure = failure.withReach(Failure.Reach.ORDINARY);
        }
        return state.isEmpty() ? failure.withMessage(failure.code(), "workspace: " + failure.reason()) : failure;
    }
}
