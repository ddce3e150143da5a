package dev.awf.internal.run;

import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.engine.Ending;
import dev.awf.internal.engine.Host;
import dev.awf.internal.engine.Interpreter;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.history.Codec;
import dev.awf.internal.history.History;
import dev.awf.internal.history.Rewinder;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.load.Loader;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Status;
import java.time.Instant;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A claimed run, from its first step in this process to the record of its end. */
public final class Execution {
    private static final long CANCEL_POLL_MILLIS = 100;

    private final Runner runner;
    private final Journal.Claim claim;
    private final Ready ready;
    private final RunListener listener;
    private final StopSwitch stop;
    private final RunLog log;

    Execution(Runner runner, Journal.Claim claim, Ready ready, RunListener listener, StopSwitch stop) {
        this.runner = runner;
        this.claim = claim;
        this.ready = ready;
        this.listener = listener;
        this.stop = stop;
        log = new RunLog(
                claim, ready.codec(), event -> listener.onEvent(claim.run().id(), event));
    }

    public String id() {
        return claim.run().id();
    }

    RunLog log() {
        return log;
    }

    /**
     * Runs to the end, and gives the run up. If AWF itself fails, this throws and records no end, which leaves the
     * run interrupted and so resumable.
     */
    public RunRecord run() {
        try (claim) {
            Ending ending = interpret();
            if (stop.leavesRunInterrupted()) {
                log.flush();
                return claim.run().stopped(Instant.now(), null);
            }
            RunRecord.End end = end(ending);
            String restart = ending.status() == Status.FAILED && ending.began()
                    ? Rewinder.restartPath(History.read(runner.journal(), id()), ready.workflow())
                    : "";
            return claim.run().stopped(log.ended(end, restart), end);
        }
    }

    private Ending interpret() {
        Loader loader = runner.loader();
        Codec codec = ready.codec();
        Host host = new Host(
                id(),
                claim.run().startedAt(),
                runner.rig().scheduler().get(),
                new LocalSurroundings(loader, log),
                new LocalWorker(
                        id(),
                        loader.registry(),
                        loader.catalog().places(),
                        codec.spool(),
                        log,
                        listener,
                        runner.rig().standIns()),
                log,
                ready.history(),
                codec,
                stop.hooks);
        ScheduledFuture<?> watch = CancelWatch.EXECUTOR.scheduleWithFixedDelay(
                this::lookForCancel, CANCEL_POLL_MILLIS, CANCEL_POLL_MILLIS, TimeUnit.MILLISECONDS);
        try {
            return new Interpreter(host).run(ready.workflow(), ready.inputs().values(), stop.run);
        } finally {
            watch.cancel(false);
        }
    }

    /** Throwing ends the watch. */
    private void lookForCancel() {
        try {
            if (claim.isCancelRequested()) {
                stop.cancel();
            }
        } catch (CodedException e) {
            log.warn("'awf cancel' can no longer reach this run: " + e.getMessage());
            throw e;
        }
    }

    /** Apart from the timer of timeouts, since this one may have to wait for the database. */
    private static final class CancelWatch {
        static final ScheduledThreadPoolExecutor EXECUTOR = Threads.timer("awf-cancel-watch");
    }

    private RunRecord.End end(Ending ending) {
        if (ending.status() == Status.CANCELLED) {
            return cancelled(stop.exitCode());
        }
        Secrets secrets = ready.codec().spool().secrets();
        String result = ending.result() == null ? null : secrets.mask(ending.result());
        Failure failure = ending.failure();
        if (failure == null) {
            return new RunRecord.End(RunStatus.COMPLETED, 0, result, null);
        }
        return new RunRecord.End(
                RunStatus.FAILED,
                ending.exitCode() != 0 ? ending.exitCode() : failure.code().exitCode(),
                result,
                new RunRecord.Cause(
                        failure.code(),
                        secrets.mask(failure.message()),
                        failure.state(),
                        secrets.mask(failure.hint()),
                        failure.thrown()));
    }

    static RunRecord.End cancelled(int exitCode) {
        return new RunRecord.End(
                RunStatus.CANCELLED,
                exitCode,
                null,
                new RunRecord.Cause(ErrorCode.RUN_CANCELLED, "the run was cancelled", "", "", null));
    }
}
