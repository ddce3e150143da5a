package dev.awf.internal.engine;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.expr.Expression;
import dev.awf.internal.model.Action;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Outcome;
import dev.awf.internal.step.Route;
import dev.awf.internal.step.Status;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The ways in which a workflow's top level ends. */
final class Terminals {
    private Terminals() {}

    static Ending reach(String name, Action.Terminal terminal, Frame frame) {
        try {
            String message = terminal.message() == null ? "" : frame.renderMessage(terminal.message());
            String result = terminal.result() == null ? null : terminal.result().render(frame);
            if (!terminal.success()) {
                Failure failure = Failure.of(ErrorCode.RUN_FAILED, name, "the workflow ends in failure here");
                return new Ending(
                        Status.FAILED,
                        message.isEmpty() ? failure : failure.withMessage(failure.code(), message),
                        0,
                        result,
                        Map.of(),
                        true);
            }
            Map<String, @Nullable Object> outputs = frame.instance().callers.isEmpty() ? Map.of() : outputs(frame);
            if (!message.isEmpty()) {
                frame.host().log().message(message);
            }
            return new Ending(Status.COMPLETED, null, 0, result, outputs, true);
        } catch (CodedException e) {
            return Ending.failed(Faults.of(e, name), 0);
        }
    }

    private static Map<String, @Nullable Object> outputs(Frame frame) {
        Map<String, @Nullable Object> outputs = new LinkedHashMap<>();
        for (WorkflowModel.Export output : frame.workflow().outputs()) {
            try {
                Object value = output.from() instanceof Expression expression
                        ? expression.evaluate(frame.expressionRoot())
                        : ((Template) output.from()).render(frame);
                outputs.put(output.name(), Values.mapLeaves(value, leaf -> leaf));
            } catch (Expression.StateNotRun notRun) {
                outputs.put(output.name(), null);
            }
        }
        return outputs;
    }

    /** After a visit whose route leads to no state. */
    static Ending withoutTarget(String name, Outcome outcome) {
        Failure failure = outcome.result().failure();
        if (outcome.route() instanceof Route.Stop stop) {
            return Ending.failed(stop.failure(), stop.exitCode());
        }
        if (outcome.route() == Route.None.UNHANDLED) {
            return failure == null ? Ending.CANCELLED : Ending.failed(failure, 0);
        }
        return Ending.failed(
                Failure.of(ErrorCode.NO_ROUTE, name, "it ended, but no route leads on from it")
                        .withHint("add on_success, or a transition without 'when'"),
                0);
    }
}
