package dev.awf.internal.journal;

import java.util.Locale;

/** Where a run stands. {@code INTERRUPTED} is never stored: it is a running run that nobody owns. */
public enum RunStatus {
    QUEUED,
    RUNNING,
    WAITING,
    INTERRUPTED,
    COMPLETED,
    FAILED,
    CANCELLED;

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
        return this == COMPLETED || this == FAILED || this == CANCELLED;
    }

    RunStatus stored() {
        return this == INTERRUPTED ? RUNNING : this;
    }
}
