package dev.awf.internal.engine;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.model.Action;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StepType;
import dev.awf.internal.step.Work;

/** Does the work that the interpreter asks for. */
public interface Worker {
    /**
     * Makes one attempt.
     *
     * @throws CodedException for a mistake of the workflow's author
     */
    StepResult attempt(Work work);

    /** See {@link StepType#takesTurns}. */
    boolean takesTurns(Action.Task task);

    /** See {@link StepType#awaitTurn}. */
    boolean awaitTurn(Work work, StepResult soFar);

    /** Whether it stands in for the whole of the loop, parallel or call at this path. */
    boolean replaces(String path);

    /** Whether it ends an attempt itself after {@link Cancellation#limit}, counted from when the attempt really starts. */
    default boolean keepsTime() {
        return false;
    }
}
