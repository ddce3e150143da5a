package dev.awf.internal.tooling.test;

import dev.awf.internal.base.trace.Tracer;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.executor.AuditLog;
import dev.awf.internal.runtime.executor.RuntimeServices;
import dev.awf.internal.runtime.executor.StepStubs;
import dev.awf.internal.runtime.setup.RuntimeBuilder;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import dev.awf.internal.tooling.stub.Stubbing;
import org.jspecify.annotations.Nullable;

/** A run service with a store in memory, for one case after another. Making the store takes longer than most cases do. */
final class CaseStore implements StepStubs, AutoCloseable {
    private final RunService service;
    private volatile RuntimeServices current = RuntimeServices.REAL;

    CaseStore(RuntimeBuilder runtime, Loader loader) {
        RuntimeServices ofCurrentCase =
                new RuntimeServices(() -> current.scheduler().get(), this, Tracer.OFF, AuditLog.OFF);
        service = runtime.build(() -> loader, () -> ofCurrentCase);
    }

    /** The service, whose runs have these stubs until the next call. */
    RunService with(Stubbing stubbing) {
        current = stubbing.over(RuntimeServices.REAL);
        return service;
    }

    @Override
    public boolean replaces(String path) {
        return current.stubs().replaces(path);
    }

    @Override
    public boolean skipsWorktrees() {
        return current.stubs().skipsWorktrees();
    }

    @Override
    public StepResult attempt(StepCall call, @Nullable StepType type) {
        return current.stubs().attempt(call, type);
    }

    @Override
    public void close() {
        service.close();
    }
}
