package dev.awf.internal.steps.git;

import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.spi.Operation;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;

/** The operation {@code git.merge}. */
public final class MergeOperation implements Operation {
    private static final Descriptor DESCRIPTOR = Descriptor.of(
                    "git.merge",
                    Field.required("branches", new Shape.ListOf(Shape.Simple.TEXT)),
                    Field.optional("keep", Shape.Simple.BOOLEAN))
            .strict();

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public StepResult call(Settings inputs, StepCall call) {
        return new MergeAttempt(call, inputs.flag("keep")).run(inputs.list("branches", String.class));
    }
}
