package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.source.Source;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A range of a file.
 *
 * @param file null for the buffer that was asked about
 */
public record Location(@Nullable Path file, Range range) {
    static Location startOf(Path file) {
        return new Location(file, new Range(new Source(file.toString(), ""), 0, 0));
    }
}
