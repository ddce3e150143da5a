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
public record Runner(Journal journal, Loader loader, Rig rig) {
    private static final int CANCEL_POLL_MILLIS = 25;

    public Runner(Journal journal, Loader loader) {
        this(journal, loader, Rig.REAL);
    }

    /** Stores a new run, which goes no further until its execution is run. */
    public Execution start(
            WorkflowModel workflow,
            GivenInputs given,
            RunRecord.Starter starter,
            RunListener listener,
            StopSwitch stop) {
        Path directory = loader.catalog().places().workingDir();
        List<String> warnings = given.checkNames(workflow);
        RunLog.Inputs inputs = given.forStart(workflow, directory);
        String id = RunIds.next();
        Codec codec = codec(id, inputs);
        Event first = RunLog.firstEvent(id, workflow, inputs, codec);
        RunRecord run =
                new RunRecord(id, workflow.name(), directory, starter, RunStatus.RUNNING, first.at(), first.at(), null);
        Journal.Claim claim = journal.create(run, workflow.origin().name(), first);
        listener.onEvent(id, first);
        Execution execution =
                new Execution(this, claim, new Ready(workflow, inputs, codec, new History()), listener, stop);
        for (String warning : warnings) {
            execution.log().warn(warning);
        }
        return execution;
    }

    /**
     * Takes a run over to continue it, from its own workflow file and in its own directory.
     *
     * @param from {@code current}, {@code previous} or a state's name
     */
    public Execution resume(RunRecord run, String from, GivenInputs given, RunListener listener, StopSwitch stop) {
        Journal.Claim claim = journal.claim(run.id());
        if (claim == null) {
            throw new CodedException(
                    ErrorCode.RUN_ACTIVE,
                    "run " + run.id() + " is still running",
                    "wait for it, or: awf cancel " + run.id());
        }
        try {
            if (!claim.run().status().isResumable()) {
                throw finished(claim.run());
            }
            Continuation next = prepare(claim.run(), from, given);
            next.leftovers().clear(next.runner().loader().catalog().places());
            Execution execution = new Execution(next.runner(), claim, next.ready(), listener, stop);
            execution.log().resumed(next.ready().workflow(), next.ready().inputs(), next.rewind());
            next.problems().forEach(problem -> execution.log().warn(problem.summary()));
            return execution;
        } catch (RuntimeException e) {
            claim.close();
            throw e;
        }
    }

    /** A run that can go on: its history is rewound, and fits the workflow as it is now. */
    private record Continuation(
            Runner runner, Ready ready, List<Problem> problems, Rewind rewind, Leftovers leftovers) {}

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
        Ready ready = new Ready(workflow, inputs, codec, history);
        return new Continuation(new Runner(journal, there, rig), ready, loaded.problems(), rewind, leftovers);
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
        Continuation next;
        try {
            next = prepare(run, "current", given);
        } catch (CodedException | InputValidationException e) {
            Codec codec = codec(run.id(), new RunLog.Inputs(Map.of(), List.of()));
            RunLog log = new RunLog(claim, codec, event -> listener.onEvent(run.id(), event));
            log.warn("no workflow_cancel hook was run: " + e.getMessage());
            log.ended(Execution.cancelled(stop.exitCode()), "");
            return;
        }
        // Being cancelled already, the interpreter only replays what has finished and then runs the hook.
        new Execution(next.runner(), claim, next.ready(), listener, stop).run();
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
