package dev.awf.internal.run;

import dev.awf.internal.engine.Scheduler;
import dev.awf.internal.trace.Tracer;
import java.util.function.Supplier;

/**
 * What runs are carried out with, beside their journal and workflows.
 *
 * @param scheduler gives each execution its own
 */
public record Rig(Supplier<Scheduler> scheduler, StandIns standIns, Tracer tracer, AuditLog audit) {
    public static final Rig REAL = new Rig(ThreadScheduler::new, StandIns.NONE, Tracer.OFF, AuditLog.OFF);

    public Rig with(Tracer other) {
        return new Rig(scheduler, standIns, other, audit);
    }

    public Rig with(AuditLog other) {
        return new Rig(scheduler, standIns, tracer, other);
    }

    public Rig with(StandIns other) {
        return new Rig(scheduler, other, tracer, audit);
    }
}
