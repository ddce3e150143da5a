package dev.awf.internal.runtime.executor;

import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStore;
import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A run's labels, which its steps read from the store only if one asks and they are not known yet. */
public final class RunLabels {
    private volatile @Nullable Map<String, String> known;

    public RunLabels(@Nullable Map<String, String> known) {
        this.known = known;
    }

    Map<String, String> get(RunStore store, String runId) {
        Map<String, String> labels = known;
        if (labels == null) {
            RunRecord stored = store.findById(runId);
            labels = stored == null ? Map.of() : stored.details().labels();
            known = labels;
        }
        return Collections.unmodifiableMap(labels);
    }
}
