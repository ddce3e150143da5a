package dev.awf.internal.step;

import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Settings;

/** Something that a state of {@code type: operation} can call by name, such as {@code http.request}. */
public interface Operation {
    Descriptor descriptor();

    /** Makes one attempt with inputs that fit the descriptor. The result's response is the operation's outputs. */
    StepResult call(Settings inputs, StepCall call);
}
