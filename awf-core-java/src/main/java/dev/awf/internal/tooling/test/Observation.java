package dev.awf.internal.tooling.test;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.tooling.stub.Stubbing;
import dev.awf.internal.tooling.stub.Visits;
import java.util.List;
import java.util.function.Supplier;

/**
 * What the run of a case did.
 *
 * @param obstacles why the case fails whatever it expects, such as a state that had no stub
 * @param secrets those that the run started with
 */
record Observation(
        RunRecord.End end, Visits visits, Stubbing stubbing, List<Mismatch> obstacles, Supplier<Secrets> secrets) {
    String maskedResult() {
        return requireNonNullElse(end.result(), "");
    }
}
