package dev.awf.internal.tooling.stub;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.Output;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.runtime.executor.VirtualScheduler;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Signals;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.spi.StreamCapture;
import dev.awf.internal.spi.TimeLimits;
import dev.awf.internal.steps.agent.AgentStep;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns a stub into the result of one attempt.
 *
 * @param type null for a state that the interpreter would run itself
 */
record StandIn(StepCall call, @Nullable StepType type, VirtualScheduler clock) {
    /** @throws IllegalArgumentException if the state could never give what the stub says */
    StepResult perform(StubResult stub) {
        StepResult cutShort = spend(stub.time());
        if (cutShort != null) {
            return cutShort;
        }
        StepResult result = stub.fault() == null ? success(stub) : failure(stub, stub.fault());
        return result.toBuilder()
                .streams(result.output(), call.spool().keep(stub.stderr()), false)
                .response(overlaid(result.response(), stub.response()))
                .data(overlaid(result.data(), stub.data()))
                .build();
    }

    /** Lets the time pass. Gives the attempt's result if a timeout or a cancel ends it first, and else null. */
    @Nullable
    StepResult spend(Duration time) {
        Cancellation cancellation = call.work().cancellation();
        Duration limit = ownTimeout();
        boolean timesOut = !limit.isZero() && limit.compareTo(time) < 0;
        if (!time.isZero()) {
            clock.sleep(timesOut ? limit : time, cancellation);
        }
        if (cancellation.isCancelled()) {
            return StepResult.CANCELLED;
        }
        return timesOut ? StepResult.failed(Failure.timeout(call.work().state(), "", limit)) : null;
    }

    /** A wait and an approval time themselves, so nothing else would cut their stubs short. Zero for other states. */
    private Duration ownTimeout() {
        Template timeout = action() instanceof Action.Wait wait
                ? wait.timeout()
                : StateKind.of(call) == StateKind.APPROVAL ? call.settings().template("timeout") : null;
        return timeout == null
                ? Duration.ZERO
                : TimeLimits.of(timeout, call.work().scope());
    }

    private Action action() {
        return call.work().workflow().state(call.work().state()).action();
    }

    private StepResult success(StubResult stub) {
        if (action() instanceof Action.ItemMap map) {
            return MapStandIn.result(stub.json(), map, call);
        }
        if (StateKind.of(call) == StateKind.SIGNAL) {
            // Text that is not JSON stands for a string.
            Object data = JsonReader.readOr(stub.json(), stub.output().isEmpty() ? null : stub.output());
            return Signals.result(data, "stub", Times.withMillis(clock.now()), call.spool());
        }
        if (type == null) {
            return StepResult.ofText(stub.output(), call.spool());
        }
        return type.standIn(type instanceof AgentStep && asksForJson() ? stub.json() : stub.output(), call);
    }

    private boolean asksForJson() {
        return call.settings().has("output_schema")
                || call.settings().text("output_format").equals("json");
    }

    private StepResult failure(StubResult stub, StubResult.Fault fault) {
        ErrorCode usual = type == null ? ErrorCode.RUN_FAILED : type.failureCode();
        ErrorCode code = requireNonNullElse(fault.code(), usual);
        Failure failure = call.failure(code, reason(stub, fault))
                .withExitCode(fault.exitCode())
                .withReach(reachOf(code));
        return printed(stub).failed(failure).build();
    }

    /** What a failed attempt leaves for the states after it. */
    private StepResult.Builder printed(StubResult stub) {
        if (action() instanceof Action.ItemMap) {
            return StepResult.builder().response(MapStandIn.emptyResponse());
        }
        StepResult result = type != null && StateKind.of(call) == StateKind.PROCESS
                ? type.standIn(stub.output(), call)
                : StepResult.ofText(stub.output(), call.spool());
        return result.toBuilder();
    }

    private String reason(StubResult stub, StubResult.Fault fault) {
        if (fault.reason() != null) {
            return fault.reason();
        }
        return StateKind.of(call) == StateKind.PROCESS || stub.stderr().isEmpty()
                ? "exit code " + fault.exitCode()
                        + StreamCapture.ending(
                                new Output.Inline(stub.stderr()), call.spool().secrets())
                : stub.stderr();
    }

    /** As with a real failure, no route takes a spent budget or a mistake in the workflow. */
    private static Failure.Reach reachOf(ErrorCode code) {
        if (code == ErrorCode.BUDGET_EXCEEDED) {
            return Failure.Reach.FATAL;
        }
        boolean isMistake = code.category() == ErrorCode.Category.WORKFLOW
                || code.category() == ErrorCode.Category.USER
                || code == ErrorCode.TEMPLATE_FAILED
                || code == ErrorCode.EXPRESSION_FAILED;
        return isMistake ? Failure.Reach.FAULT : Failure.Reach.ORDINARY;
    }

    private static Map<String, @Nullable Object> overlaid(
            Map<String, @Nullable Object> base, Map<String, @Nullable Object> over) {
        Map<String, @Nullable Object> both = new LinkedHashMap<>(base);
        both.putAll(over);
        return both;
    }
}
