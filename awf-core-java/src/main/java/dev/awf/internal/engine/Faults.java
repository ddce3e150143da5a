package dev.awf.internal.engine;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.step.Failure;

/** Turns an author's mistake into a failure of the state. A failure of AWF itself is not one, and is thrown on. */
final class Faults {
    private Faults() {}

    static Failure of(CodedException cause, String state) {
        if (cause.isSystemFailure()) {
            throw cause;
        }
        return Failure.of(cause, state);
    }
}
