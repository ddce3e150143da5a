package dev.awf.internal.journal;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which runs to list, newest first. An empty or null part matches all.
 *
 * @param workflow a workflow's {@code name}, or what it was run as
 * @param limit 0 for all
 */
public record RunQuery(
        String idPrefix, String workflow, @Nullable Path directory, Set<RunStatus> statuses, Instant since, int limit) {

    public static RunQuery byIdPrefix(String prefix) {
        return new RunQuery(prefix, "", null, Set.of(), Instant.EPOCH, 0);
    }

    public static RunQuery lastIn(Path directory) {
        return new RunQuery("", "", directory, Set.of(), Instant.EPOCH, 1);
    }

    public static RunQuery history(String workflow, Set<RunStatus> statuses, Instant since, int limit) {
        return new RunQuery("", workflow, null, statuses, since, limit);
    }
}
