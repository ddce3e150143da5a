package dev.awf.internal.tooling.test;

import dev.awf.internal.base.source.Position;

/** One reason why a case has failed. {@code expected} and {@code got} are both empty if it compares nothing. */
record Mismatch(Position at, String what, String expected, String got) {
    static Mismatch of(Position at, String what) {
        return new Mismatch(at, what, "", "");
    }

    String render() {
        String heading = at.source().name() + ":" + at.line() + ": " + what;
        return expected.isEmpty() ? heading : heading + "\n  expected: " + expected + "\n  got:      " + got;
    }
}
