package dev.awf.internal.step;

import dev.awf.internal.schema.Descriptor;

/** A kind of state that does work. The engine supplies routing, hooks, retry, timeout and the journal. */
public interface StepType {
    Descriptor descriptor();

    /** Reports what the descriptor's fields cannot say, before the run. */
    void check(StepCheck check);

    /**
     * Makes one attempt. It returns promptly once the call is cancelled, with what it has so far.
     *
     * @throws CodedException for a template, file or argument that is wrong
     */
    StepResult run(StepCall call);
}
