package dev.awf.internal.engine;

import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Status;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a workflow ended.
 *
 * @param failure set exactly if it failed
 * @param exitCode what an inline {@code on_failure} asks for, else 0
 * @param outputs its declared outputs, if it is a sub-workflow and succeeded
 * @param began whether it got past its {@code workflow_start} hook
 */
public record Ending(
        Status status,
        @Nullable Failure failure,
        int exitCode,
        @Nullable String result,
        Map<String, @Nullable Object> outputs,
        boolean began) {

    static final Ending CANCELLED = new Ending(Status.CANCELLED, null, 0, null, Map.of(), true);

    static Ending failed(Failure failure, int exitCode) {
        return new Ending(Status.FAILED, failure, exitCode, null, Map.of(), true);
    }
}
