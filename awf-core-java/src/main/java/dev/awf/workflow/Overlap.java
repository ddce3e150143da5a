package dev.awf.workflow;

/** What becomes of a schedule's tick while an earlier run of that schedule is unfinished. */
public enum Overlap {
    /** It is dropped. */
    SKIP,
    /** One run is kept queued behind the unfinished one, and further ticks are dropped. */
    QUEUE,
    /** It starts another run. */
    ALLOW
}
