package dev.awf.internal.tooling.stub;

import dev.awf.internal.spi.StepCall;

/** Thrown for a stub that its state could never give, such as a verdict that is not among an approval's options. */
public final class StubMismatchException extends IllegalArgumentException {
    private final String name;

    StubMismatchException(String name, StepCall call, IllegalArgumentException cause) {
        super("the stub of " + call.owner() + " is not of its type: " + cause.getMessage(), cause);
        this.name = name;
    }

    /** The name that the stub is under. */
    public String name() {
        return name;
    }
}
