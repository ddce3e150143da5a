package dev.awf.internal.interpreter;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.base.value.Interruption;
import dev.awf.internal.journal.Remark;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.TaskAttempt;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs the actions of one hook.
 *
 * @param path of the visit that its processes belong to
 * @param state the state whose hook it is, or empty for the workflow's own
 */
record HookRunner(Frame frame, String path, String state, String name, Cancellation cancellation) {
    /** A failing action is a warning, and the next one runs. */
    void runAll(List<Hook> hooks) {
        for (Hook hook : hooks) {
            Failure failure = run(hook);
            if (failure != null) {
                String warning = failure.message() + " [" + failure.code().id() + "]";
                frame.host().log().warn(warning);
                frame.host().log().remark(Remark.HOOK_FAILURE, path, warning);
            }
        }
    }

    /** Stops at the first action that fails, and gives its failure. */
    @Nullable
    Failure runUntilFailure(List<Hook> hooks) {
        for (Hook hook : hooks) {
            Failure failure = run(hook);
            if (failure != null) {
                return failure;
            }
        }
        return null;
    }

    private @Nullable Failure run(Hook hook) {
        Failure failure;
        try {
            failure = cancellation.isCancelled() ? null : perform(hook);
        } catch (CodedException e) {
            failure = AuthorErrors.of(e, state);
        }
        return failure == null ? null : failure.ofHook(name);
    }

    private @Nullable Failure perform(Hook hook) {
        Template log = hook.log();
        if (log != null) {
            String message = Interruption.<@Nullable String>by(cancellation, () -> log.render(frame), () -> null);
            if (message == null) {
                return null;
            }
            frame.host().log().message(message);
        }
        if (hook.command() == null) {
            return null;
        }
        Action.Task task = new Action.Task(Hook.STEP_TYPE, hook.settings());
        return TimeoutInterceptor.within(hook.timeout(), frame, state, null, cancellation, limited -> {
                    Map<String, String> inputs = new HashMap<>(frame.instance().inputVariables);
                    if (!name.equals("pre") && !name.equals(WorkflowModel.Moment.START.key())) {
                        inputs.put(
                                Hook.CLOSING_VARIABLE,
                                Hook.closingMark(frame.host().log().runId(), path));
                    }
                    TaskAttempt work = new TaskAttempt(
                            path,
                            state,
                            task,
                            frame.instance().invocation,
                            frame,
                            inputs,
                            frame.placement().folder(),
                            limited,
                            new Span.Off(
                                    frame.span().traceparent(), frame.span().tracestate()),
                            false,
                            true,
                            1);
                    return Outcome.of(frame.host().executor().attempt(work));
                })
                .result()
                .failure();
    }
}
