package dev.awf.internal.interpreter;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.TaskAttempt;
import dev.awf.internal.spi.Usage;
import java.util.function.Predicate;

/** Does the work that the interpreter asks for. */
public interface StepExecutor {
    /**
     * Makes one attempt.
     *
     * @throws CodedException for a mistake of the workflow's author
     */
    StepResult attempt(TaskAttempt work);

    /** See {@link StepType#takesTurns}. */
    boolean takesTurns(Action.Task task);

    /** See {@link StepType#awaitTurn}. */
    boolean awaitTurn(TaskAttempt work, StepResult soFar);

    /** Whether it stands in for the whole of the loop, parallel or call at this path. */
    boolean replaces(String path);

    /** Whether work that asks for a git worktree is done without one, as in a test. */
    default boolean skipsWorktrees() {
        return false;
    }

    /** Whether it ends an attempt itself after {@link Cancellation#limit}, counted from when the attempt really starts. */
    default boolean keepsTime() {
        return false;
    }

    /** What the model calls of the visit or map item at this path, and of all inside it, have consumed so far. */
    default Usage spentWithin(String path) {
        return Usage.NONE;
    }

    /** Which states' results an attempt at this task may read. */
    default Predicate<String> reads(Action.Task task) {
        return state -> true;
    }
}
