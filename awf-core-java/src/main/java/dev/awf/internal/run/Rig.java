package dev.awf.internal.run;

import dev.awf.internal.engine.Scheduler;
import java.util.function.Supplier;

/**
 * What a test can swap under a run.
 *
 * @param scheduler gives each execution its own
 */
public record Rig(Supplier<Scheduler> scheduler, StandIns standIns) {
    public static final Rig REAL = new Rig(ThreadScheduler::new, StandIns.NONE);
}
