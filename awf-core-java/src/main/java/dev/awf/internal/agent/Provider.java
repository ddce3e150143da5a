package dev.awf.internal.agent;

import dev.awf.internal.schema.Field;
import dev.awf.internal.step.StepCall;
import java.util.List;

/** An adapter for one agent CLI or model API. {@link AgentStep} does all that providers have in common. */
interface Provider {
    String name();

    /** The keys of {@code options}, apart from those that every provider takes. */
    List<Field> options();

    /** Makes one call, showing its text through {@code call} as it arrives. */
    Reply ask(Question question, StepCall call);
}
