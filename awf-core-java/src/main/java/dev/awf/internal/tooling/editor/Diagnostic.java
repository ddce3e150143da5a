package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.source.Replacement;
import org.jspecify.annotations.Nullable;

/**
 * A problem, placed in a buffer.
 *
 * @param cause where the problem lies, if that is in a file which the buffer names at {@code range}
 */
public record Diagnostic(
        Range range, Problem problem, @Nullable Location cause) {
    /** What mends it in the buffer; null if nothing is known to. */
    public @Nullable Replacement fix() {
        return cause == null ? problem.fix() : null;
    }
}
