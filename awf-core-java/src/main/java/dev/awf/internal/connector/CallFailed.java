package dev.awf.internal.connector;

import dev.awf.internal.step.Failure;
import dev.awf.internal.step.StepResult;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Ends a call to a service with an ordinary failure, which {@code retry} and {@code on_failure} handle. */
final class CallFailed extends RuntimeException {
    private final transient Failure failure;
    private final transient Map<String, @Nullable Object> outputs;

    CallFailed(Failure failure) {
        this(failure, Map.of());
    }

    CallFailed(Failure failure, Map<String, @Nullable Object> outputs) {
        super(failure.message());
        this.failure = failure;
        this.outputs = outputs;
    }

    /** The result of a call that gives its outputs, fails, or is cancelled. */
    static StepResult catching(Supplier<Map<String, @Nullable Object>> call) {
        try {
            return StepResult.builder().response(call.get()).build();
        } catch (CallFailed e) {
            return StepResult.builder().response(e.outputs).failed(e.failure).build();
        } catch (CancellationException e) {
            return StepResult.CANCELLED;
        }
    }
}
