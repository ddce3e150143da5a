package dev.awf.internal.tooling.test;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.tooling.stub.Stubbing;
import dev.awf.internal.tooling.stub.Visits;
import java.util.List;

/**
 * What the run of a case did.
 *
 * @param obstacles why the case fails whatever it expects, such as a state that had no stub
 */
record Observation(RunRecord.End end, Visits visits, Stubbing stubbing, List<Mismatch> obstacles) {
    String maskedResult() {
        return requireNonNullElse(end.result(), "");
    }
}
