package dev.awf.internal.run;

import static java.util.Objects.requireNonNull;

import dev.awf.input.InputValidationException;
import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.history.Codec;
import dev.awf.internal.history.FitCheck;
import dev.awf.internal.history.History;
import dev.awf.internal.history.Rewind;
import dev.awf.internal.history.Rewinder;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.load.Loader;
import dev.awf.internal.model.Origin;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.output.Spool;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.source.Problem;
import dev.awf.internal.value.Values;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Starts, resumes and cancels runs. A start or resume that is refused throws, and has stored nothing.
 *
 * @param loader reads workflows from the directory that the command was given in
 */
public record Runner(Journal journal, Loader loader) {
    private static final int CANCEL_POLL_MILLIS = 25;

    /** Runs a workflow to its end. */
    public RunRecord start(WorkflowModel workflow, GivenInputs given, RunListener listener, StopSwitch stop) {
        Path directory = loader.catalog().places().workingDir();
        RunLog.Inputs inputs = given.forStart(workflow, directory);
        String id = RunIds.next();
        Codec codec = codec(id, inputs);
        Event first = RunLog.firstEvent(id, workflow, inputs, codec);
        try (Feed feed = new Feed(listener, stop.run);
                Journal.Claim claim =
                        journal.create(id, workflow.name(), workflow.origin().name(), directory, first)) {
            listener.onEvents(List.of(first)); // At once: a script may need the id to resume after the first step.
            return new Execution(journal, claim, loader, codec, stop)
                    .run(
                            workflow,
                            inputs.values(),
                            new History(),
                            new RunLog(claim, codec, feed),
                            listener.wantsOutput());
        }
    }

    /**
     * Continues a run, from its own workflow file and in its own directory.
     *
     * @param from {@code current}, {@code previous} or a state's name
     */
    public RunRecord resume(RunRecord run, String from, GivenInputs given, RunListener listener, StopSwitch stop) {
        try (Feed feed = new Feed(listener, stop.run);
                Journal.Claim claim = journal.claim(run.id())) {
            if (claim == null) {
                throw new CodedException(
                        ErrorCode.RUN_ACTIVE,
                        "run " + run.id() + " is still running",
                        "wait for it, or: awf cancel " + run.id());
            }
            if (!claim.run().status().isResumable()) {
                throw finished(claim.run());
            }
            return continueRun(claim, from, given, feed, listener.wantsOutput(), stop);
        }
    }

    private RunRecord continueRun(
            Journal.Claim claim, String from, GivenInputs given, Feed feed, boolean watched, StopSwitch stop) {
        Continuation next = prepare(claim.run(), from, given);
        next.leftovers().clear(next.loader().catalog().places());
        RunLog log = new RunLog(claim, next.codec(), feed);
        log.resumed(next.workflow(), next.inputs(), next.rewind());
        next.problems().forEach(problem -> log.warn(problem.summary()));
        return execute(claim, next, log, watched, stop);
    }

    private RunRecord execute(Journal.Claim claim, Continuation next, RunLog log, boolean watched, StopSwitch stop) {
        return new Execution(journal, claim, next.loader(), next.codec(), stop)
                .run(next.workflow(), next.inputs().values(), next.history(), log, watched);
    }

    /** A run that is ready to go on: its history is rewound, and fits the workflow as it is now. */
    private record Continuation(
            Loader loader,
            WorkflowModel workflow,
            List<Problem> problems,
            RunLog.Inputs inputs,
            Codec codec,
            History history,
            Rewind rewind,
            Leftovers leftovers) {}

    /** Everything that can refuse a resume happens here, before anything is changed. */
    private Continuation prepare(RunRecord run, String from, GivenInputs given) {
        if (!Files.isDirectory(run.directory())) {
            throw new CodedException(
                    ErrorCode.MISSING_FILE, "the folder that the run started in is gone: " + run.directory());
        }
        Loader there = loader.in(run.directory());
        Function<Origin, WorkflowModel> load = origin -> there.load(origin).require();
        History history = History.read(journal, run.id());
        Loader.Result loaded = there.load(history.origin());
        WorkflowModel workflow = loaded.require();
        RunLog.Inputs fresh = given.forResume(workflow, run.directory(), history);
        Codec codec = codec(run.id(), fresh);
        Map<String, Object> values = new LinkedHashMap<>();
        history.inputs().forEach((name, stored) -> values.put(name, requireNonNull(codec.open(stored))));
        values.putAll(fresh.values());
        codec.spool().secrets().addByName(values);
        Leftovers leftovers = Leftovers.of(run.id(), history);
        Rewind rewind = Rewinder.plan(history, workflow, from, load);
        history.rewind(rewind);
        FitCheck.check(history, workflow, load);
        RunLog.Inputs inputs = new RunLog.Inputs(values, fresh.withheld());
        return new Continuation(there, workflow, loaded.problems(), inputs, codec, history, rewind, leftovers);
    }

    /**
     * Cancels a run of any process, and returns once its processes are gone. If its owner has died, this process runs
     * its {@code workflow_cancel} hook, for which {@code given} may hold its secrets.
     *
     * @throws CodedException if it has completed or failed
     */
    public void cancel(RunRecord run, GivenInputs given, RunListener listener) {
        while (true) {
            try (Journal.Claim claim = journal.claim(run.id())) {
                if (claim != null) {
                    cancelOwned(claim, given, listener);
                    return;
                }
            }
            journal.requestCancel(run.id());
            Threads.pause(CANCEL_POLL_MILLIS);
        }
    }

    private void cancelOwned(Journal.Claim claim, GivenInputs given, RunListener listener) {
        RunRecord run = claim.run();
        if (run.status() == RunStatus.CANCELLED) {
            return;
        }
        if (run.status() != RunStatus.INTERRUPTED) {
            throw finished(run);
        }
        StopSwitch stop = new StopSwitch();
        stop.cancel();
        Leftovers.of(run.id(), History.read(journal, run.id()))
                .clear(loader.catalog().places());
        try (Feed feed = new Feed(listener, stop.run)) {
            Continuation next;
            try {
                next = prepare(run, "current", given);
            } catch (CodedException | InputValidationException e) {
                RunLog log = new RunLog(claim, codec(run.id(), new RunLog.Inputs(Map.of(), List.of())), feed);
                log.warn("no workflow_cancel hook was run: " + e.getMessage());
                log.ended(Execution.cancelled(stop.exitCode()), "");
                return;
            }
            // Being cancelled already, the interpreter only replays what has finished and then runs the hook.
            execute(claim, next, new RunLog(claim, next.codec(), feed), false, stop);
        }
    }

    private Codec codec(String id, RunLog.Inputs inputs) {
        Secrets secrets = new Secrets();
        for (String name : inputs.withheld()) {
            secrets.withhold(name, Values.text(inputs.values().get(name)));
        }
        secrets.addByName(inputs.values());
        secrets.addByName(loader.catalog().places().environment());
        return new Codec(new Spool(journal.folder(id), secrets));
    }

    private static CodedException finished(RunRecord run) {
        return new CodedException(
                ErrorCode.RUN_FINISHED,
                "run " + run.id() + " has already " + run.status().label(),
                run.status() == RunStatus.COMPLETED ? "start a new one with awf run" : "");
    }
}
