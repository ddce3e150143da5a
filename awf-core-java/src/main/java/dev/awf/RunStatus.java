package dev.awf;

/** Where a run stands. */
public enum RunStatus {
    /** Stored, and waiting for a server to have room. */
    QUEUED,
    RUNNING,
    /** Parked until somebody answers it. */
    WAITING,
    /** Its process died or closed before it ended. */
    INTERRUPTED,
    COMPLETED,
    FAILED,
    CANCELLED;

    dev.awf.internal.journal.RunStatus stored() {
        return dev.awf.internal.journal.RunStatus.valueOf(name());
    }
}
