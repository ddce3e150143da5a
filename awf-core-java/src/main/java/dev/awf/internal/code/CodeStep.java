package dev.awf.internal.code;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.source.Node;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StepType;
import dev.awf.internal.value.Values;
import org.jspecify.annotations.Nullable;

/** A state that is a Java or Kotlin function. Its result is {@code .JSON}, and as text {@code .Output}. */
public final class CodeStep implements StepType {
    public static final String TYPE = "code";
    public static final String KEY = "function";

    private static final Descriptor DESCRIPTOR = Descriptor.of(TYPE, Field.optional(KEY, Shape.Simple.DATA));

    /** What a {@link Node.Code} holds. */
    public interface Body {
        /** Gives the result as data. */
        @Nullable
        Object run(StepCall call) throws Exception;

        /**
         * The result that a stub's text stands for.
         *
         * @throws IllegalArgumentException if it is not of the step's type
         */
        @Nullable
        Object parse(String text);
    }

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public void check(StepCheck check) {
        if (check.settings().get(KEY, Node.Code.class) == null) {
            check.problems()
                    .error(
                            ErrorCode.INVALID_VALUE,
                            check.settings().position("type"),
                            check.owner() + " has the type 'code', which only Kotlin and Java can define",
                            "call a code workflow with call_workflow, or an operation with type: operation");
        }
    }

    @Override
    public StepResult run(StepCall call) {
        return Guarded.run(call, failureCode(), () -> result(body(call).run(call), call));
    }

    @Override
    public ErrorCode failureCode() {
        return ErrorCode.CODE_FAILED;
    }

    @Override
    public StepResult standIn(String output, StepCall call) {
        return result(body(call).parse(output), call);
    }

    private static Body body(StepCall call) {
        return (Body) requireNonNull(call.settings().get(KEY, Node.Code.class)).function();
    }

    private static StepResult result(@Nullable Object value, StepCall call) {
        return StepResult.builder()
                .json(value)
                .output(call.spool().keep(value == null ? "" : Values.text(value)))
                .build();
    }
}
