package dev.awf.internal.interpreter;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Remark;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Route;
import dev.awf.internal.spi.Status;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The ways in which a workflow's top level, a group or an item ends. */
final class Terminals {
    private Terminals() {}

    static WorkflowOutcome reach(String name, Action.Terminal terminal, Frame frame) {
        return reach(name, terminal, frame, true);
    }

    /** Where it ends only a group or an item, a result that is a single path keeps its type. */
    static WorkflowOutcome reachInBody(String name, Action.Terminal terminal, Frame frame) {
        return reach(name, terminal, frame, false);
    }

    private static WorkflowOutcome reach(String name, Action.Terminal terminal, Frame frame, boolean endsWorkflow) {
        try {
            String message = terminal.message() == null ? "" : frame.renderMessage(terminal.message());
            Template written = terminal.result();
            Object result = written == null ? null : endsWorkflow ? written.render(frame) : valueOf(written, frame);
            if (!terminal.success()) {
                String what = (endsWorkflow ? "the workflow" : "it") + " ends in failure here";
                Failure failure = Failure.of(ErrorCode.RUN_FAILED, name, what);
                return new WorkflowOutcome(
                        Status.FAILED,
                        message.isEmpty() ? failure : failure.withMessage(failure.code(), message),
                        0,
                        result,
                        Map.of(),
                        true);
            }
            boolean isCalled = endsWorkflow && frame.instance().depth() > 0;
            Map<String, @Nullable Object> outputs = isCalled ? outputs(frame) : Map.of();
            if (!message.isEmpty()) {
                frame.host().log().message(message);
                if (endsWorkflow) {
                    frame.host().log().remark(Remark.MESSAGE, name, message);
                }
            }
            return new WorkflowOutcome(Status.COMPLETED, null, 0, result, outputs, true);
        } catch (CodedException e) {
            return WorkflowOutcome.failed(AuthorErrors.of(e, name), 0);
        }
    }

    /** A copy, as plain data, that holds on to nothing of the frame. */
    static @Nullable Object valueOf(Template result, Frame frame) {
        return Values.mapLeaves(result.value(frame), leaf -> leaf);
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
    static WorkflowOutcome withoutTarget(String name, Outcome outcome) {
        Failure failure = outcome.result().failure();
        if (outcome.route() instanceof Route.Stop stop) {
            return WorkflowOutcome.failed(stop.failure(), stop.exitCode());
        }
        if (outcome.route() == Route.None.UNHANDLED) {
            return failure == null ? WorkflowOutcome.CANCELLED : WorkflowOutcome.failed(failure, 0);
        }
        return WorkflowOutcome.failed(
                Failure.of(ErrorCode.NO_ROUTE, name, "it ended, but no route leads on from it")
                        .withHint("add on_success, or a transition without 'when'"),
                0);
    }
}
