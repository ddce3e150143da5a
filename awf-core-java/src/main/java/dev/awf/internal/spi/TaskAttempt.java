package dev.awf.internal.spi;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.template.Scope;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The interpreter's request for one attempt at a task state, or at a hook's command.
 *
 * @param path the visit's path
 * @param state the name of its state, or of its hook
 * @param inputs the workflow's declared inputs that have a value, as text
 * @param folder the working folder in the worktree that it runs in; null if it runs in none
 * @param timed whether a timeout of the state's own is running
 * @param hook whether this is a hook's command, whose output is dropped
 * @param number which attempt at the visit it is, from 1
 */
public record TaskAttempt(
        String path,
        String state,
        Action.Task task,
        Invocation invocation,
        Scope scope,
        Map<String, String> inputs,
        @Nullable Path folder,
        Cancellation cancellation,
        Span span,
        boolean timed,
        boolean hook,
        int number) {
    public TaskAttempt under(Cancellation narrower) {
        return new TaskAttempt(
                path, state, task, invocation, scope, inputs, folder, narrower, span, timed, hook, number);
    }

    public TaskAttempt reading(Scope other) {
        return new TaskAttempt(
                path, state, task, invocation, other, inputs, folder, cancellation, span, timed, hook, number);
    }

    public WorkflowModel workflow() {
        return invocation.workflow();
    }
}
