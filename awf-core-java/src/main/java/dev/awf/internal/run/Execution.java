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
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.Places;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CountDownLatch;

/** A claimed run, from its first step in this process to the record of its end. */
final class Execution {
    private static final Duration CANCEL_POLL = Duration.ofMillis(100);

    private final Journal journal;
    private final Journal.Claim claim;
    private final Loader loader;
    private final Codec codec;
    private final StopSwitch stop;

    Execution(Journal journal, Journal.Claim claim, Loader loader, Codec codec, StopSwitch stop) {
        this.journal = journal;
        this.claim = claim;
        this.loader = loader;
        this.codec = codec;
        this.stop = stop;
    }

    /** If AWF itself fails, this throws and records no end, which leaves the run interrupted and so resumable. */
    RunRecord run(WorkflowModel workflow, Map<String, Object> inputs, History history, RunLog log, boolean watched) {
        RunRecord run = claim.run();
        Places places = loader.catalog().places();
        Host host = new Host(
                run.id(),
                run.startedAt(),
                new ThreadScheduler(),
                new LocalSurroundings(loader, log),
                new LocalWorker(run.id(), loader.registry(), places, codec.spool(), log, watched),
                log,
                history,
                codec,
                stop.hooks);
        CountDownLatch over = new CountDownLatch(1);
        Thread watcher = Threads.start("awf-cancel-watch", () -> watchForCancel(over, log));
        Ending ending;
        try {
            ending = new Interpreter(host).run(workflow, inputs, stop.run);
        } finally {
            over.countDown();
            Threads.join(watcher);
        }
        RunRecord.End end = end(ending);
        String restart = ending.status() == Status.FAILED && ending.began()
                ? Rewinder.restartPath(History.read(journal, run.id()), workflow)
                : "";
        Instant at = log.ended(end, restart);
        return new RunRecord(run.id(), run.workflowName(), run.directory(), end.status(), run.startedAt(), at, end);
    }

    private void watchForCancel(CountDownLatch over, RunLog log) {
        try {
            while (!Threads.await(over, CANCEL_POLL)) {
                if (claim.isCancelRequested()) {
                    stop.cancel();
                }
            }
        } catch (CodedException e) {
            log.warn("'awf cancel' can no longer reach this run: " + e.getMessage());
        }
    }

    private RunRecord.End end(Ending ending) {
        if (ending.status() == Status.CANCELLED) {
            return cancelled(stop.exitCode());
        }
        Secrets secrets = codec.spool().secrets();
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
                        secrets.mask(failure.hint())));
    }

    static RunRecord.End cancelled(int exitCode) {
        return new RunRecord.End(
                RunStatus.CANCELLED,
                exitCode,
                null,
                new RunRecord.Cause(ErrorCode.RUN_CANCELLED, "the run was cancelled", "", ""));
    }
}
