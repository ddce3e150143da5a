package dev.awf.internal.step;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.State;
import dev.awf.internal.trace.Span;
import org.jspecify.annotations.Nullable;

/** Ends spans by how their work ended. */
public final class Spans {
    private Spans() {}

    public static void end(Span span, Status status, @Nullable Failure failure) {
        if (failure != null) {
            span.end(failure.code().id(), summary(failure));
        } else {
            span.end(
                    status == Status.CANCELLED ? ErrorCode.RUN_CANCELLED.id() : "",
                    status == Status.CANCELLED ? "cancelled" : "");
        }
    }

    /** A message may go on to quote a step's output or an agent's answer, and neither belongs in a trace. */
    private static String summary(Failure failure) {
        String what = switch (failure.code()) {
            case COMMAND_FAILED -> "exit code " + failure.exitCode();
            case TIMEOUT -> "timeout";
            case CODE_FAILED ->
                failure.thrown() == null
                        ? "it threw"
                        : failure.thrown().getClass().getName();
            default -> failure.code().id();
        };
        return State.label(failure.state()) + ": " + what;
    }
}
