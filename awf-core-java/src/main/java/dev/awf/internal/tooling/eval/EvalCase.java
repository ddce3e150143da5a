package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One case of an eval.
 *
 * @param expected null if the case has no such key
 */
public record EvalCase(
        Position position,
        Map<String, Node> inputs,
        @Nullable Node expected) {
    /** Its file and line. */
    public String place() {
        return CaseReader.place(position);
    }

    @Nullable
    Object expectedValue() {
        return expected == null ? null : expected.data();
    }
}
