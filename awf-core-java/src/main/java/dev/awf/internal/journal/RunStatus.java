package dev.awf.internal.journal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Where a run stands. {@code INTERRUPTED} is never stored: it is a running run that nobody owns. */
public enum RunStatus {
    QUEUED,
    RUNNING,
    WAITING,
    INTERRUPTED,
    COMPLETED,
    FAILED,
    CANCELLED;

    /** What filters and the API's history also call {@link #COMPLETED}. */
    public static final String SUCCESS = "success";

    public static final Set<RunStatus> UNFINISHED = Set.of(QUEUED, RUNNING, WAITING, INTERRUPTED);
    public static final Set<RunStatus> ENDED = Set.of(COMPLETED, FAILED, CANCELLED);

    /** What a filter takes: the labels of these, then {@link #SUCCESS}. */
    public static Map<String, RunStatus> byName(List<RunStatus> statuses) {
        Map<String, RunStatus> named = new LinkedHashMap<>();
        for (RunStatus status : statuses) {
            named.put(status.label(), status);
        }
        named.put(SUCCESS, COMPLETED);
        return named;
    }

    public static RunStatus of(String label) {
        return valueOf(label.toUpperCase(Locale.ROOT));
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean isResumable() {
        return this == INTERRUPTED || this == FAILED || this == CANCELLED;
    }

    public boolean hasEnded() {
        return ENDED.contains(this);
    }

    public RunStatus stored() {
        return this == INTERRUPTED ? RUNNING : this;
    }
}
