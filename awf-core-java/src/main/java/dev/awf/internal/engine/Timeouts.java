package dev.awf.internal.engine;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.State;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Outcome;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StreamCapture;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.Durations;
import dev.awf.internal.value.Values;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Limits the time of one attempt. */
final class Timeouts implements Interceptor {
    @Override
    public Outcome intercept(Step step, Function<Step, Outcome> next) {
        State state = step.state();
        try {
            return within(
                    state.timeout(),
                    step.frame(),
                    state.name(),
                    step.cancellation(),
                    limited -> next.apply(step.under(limited)));
        } catch (CodedException e) {
            return Outcome.of(StepResult.failed(Faults.of(e, state.name())));
        }
    }

    /** Cancels the work when its time is up. That is a failure, which keeps the output so far. */
    static Outcome within(
            @Nullable Template timeout,
            Frame frame,
            String state,
            Cancellation outer,
            Function<Cancellation, Outcome> work) {
        Duration limit = timeout == null ? Duration.ZERO : limit(timeout, frame);
        if (limit.isZero()) {
            return work.apply(outer);
        }
        Cancellation limited = outer.child();
        Cancellation.Registration timer = frame.host().scheduler().after(limit, limited::timeOut);
        try (limited;
                timer) {
            Outcome outcome = work.apply(limited);
            StepResult result = outcome.result();
            if (!result.wasCancelled() || outer.isCancelled()) {
                return outcome;
            }
            String what = "timeout after " + Durations.format(limit)
                    + StreamCapture.ending(result.stderr(), frame.host().secrets());
            return Outcome.of(result.toBuilder()
                    .failed(Failure.of(ErrorCode.TIMEOUT, state, what).withExitCode(-1))
                    .build());
        }
    }

    private static Duration limit(Template timeout, Frame frame) {
        String text = timeout.render(frame).strip();
        Duration limit = text.isEmpty() ? Duration.ZERO : Durations.parse(text);
        if (limit == null) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    timeout.position() + ": 'timeout' must be a duration, not " + Values.describe(text),
                    Durations.HINT);
        }
        return limit;
    }
}
