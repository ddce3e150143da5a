package dev.awf.internal.runtime.local;

import dev.awf.internal.base.trace.TraceContext;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.KeptEvents;
import dev.awf.internal.journal.history.OpeningEvents;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.ExistingRuns;
import dev.awf.internal.runtime.events.RunReader;
import dev.awf.internal.runtime.executor.MachineCheck;
import dev.awf.internal.runtime.executor.PinnedWorkflows;
import dev.awf.internal.runtime.executor.RunTags;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunIds;
import dev.awf.internal.runtime.request.RunListener;
import dev.awf.internal.runtime.request.RunRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks a new run and stores it. A start that is refused throws, and has stored nothing. */
final class RunStarter {
    private final LocalRunner runner;
    private final RunRequest request;
    private final PreparedRun ready;
    private final List<String> warnings;
    private final RunTags tags;
    private final Event first;
    private final @Nullable Inheritance inheritance;

    /** A run whose inputs have been checked. */
    record Draft(
            String id,
            WorkflowModel workflow,
            PinnedWorkflows pins,
            RunInputs inputs,
            EventCodec codec,
            List<String> warnings) {}

    /** What a rerun takes from the run that it repeats. */
    interface Inheritance {
        String earlierId();

        /** Those that follow the new run's first. */
        List<Event> events(Event first);

        History history(Event first);

        /** Comes ahead of the commit that stores the run, so that no kill can leave a run without its files. */
        void copyFiles(String id);

        /** For a run that has not been stored after all. */
        void discardFiles(String id);
    }

    RunStarter(LocalRunner runner, WorkflowModel workflow, RunRequest request) {
        this(runner, draft(runner, workflow, request), request, null);
    }

    RunStarter(LocalRunner runner, Draft draft, RunRequest request, @Nullable Inheritance inheritance) {
        this.runner = runner;
        this.request = request;
        this.inheritance = inheritance;
        warnings = draft.warnings();
        WorkflowModel workflow = draft.workflow();
        RunInputs inputs = draft.inputs();
        EventCodec codec = draft.codec();
        runner.maskMarked(workflow, inputs.values(), codec);
        tags = RunTags.of(draft.id(), workflow, inputs.values(), request.labels(), runner.loader(), codec);
        String earlierId = inheritance == null ? "" : inheritance.earlierId();
        String baggage = TraceContext.parse(request.traceparent()).baggage();
        first = OpeningEvents.started(
                draft.id(), workflow, inputs, codec, request.labels().keySet(), earlierId, baggage);
        History history = inheritance == null ? new History() : inheritance.history(first);
        ready = new PreparedRun(workflow, draft.pins(), inputs, codec, history, false);
    }

    private static Draft draft(LocalRunner runner, WorkflowModel workflow, RunRequest request) {
        Loader loader = runner.loader();
        Path directory = loader.catalog().dirs().workingDir();
        MachineCheck.forStart(workflow, loader, runner.services().stubs());
        GivenInputs given = request.given().completed(workflow, directory, request.asker());
        List<String> warnings = given.checkNames(workflow);
        RunInputs inputs = given.forStart(workflow, directory);
        String id = request.id().isEmpty() ? RunIds.next() : request.id();
        return new Draft(
                id, workflow, new PinnedWorkflows(loader, Map.of()), inputs, runner.codec(id, inputs), warnings);
    }

    /** The run that an earlier start with the same id has made; null if the id is free. */
    @Nullable
    RunRecord existing(RunReader runs) {
        RunRecord run = request.id().isEmpty() ? null : runs.findExactly(request.id());
        if (run != null) {
            ExistingRuns.checkSame(
                    request.id(), runner.journal().firstEvent(run.id()).data(), first.data());
        }
        return run;
    }

    /** As {@link #store}, for a run that no listener is to hear of yet. */
    LocalExecution storeQueued() {
        request.queued(true).listener(RunListener.NONE);
        return store();
    }

    /** The run goes no further until its execution is run. It throws what {@link Journal#create} does. */
    LocalExecution store() {
        String id = first.data().text("run_id");
        WorkflowModel workflow = ready.workflow();
        RunRecord run = new RunRecord(
                id,
                workflow.name(),
                runner.loader().catalog().dirs().workingDir(),
                new RunRecord.Starter(request.trigger(), request.user()),
                request.status(),
                first.at(),
                first.at(),
                "",
                null,
                RunRecord.Details.of(tags.labels(), tags.key().key(), request.ownerKind(), workflow.version()));
        ready.pins().pin(workflow);
        List<Event> kept = inheritance == null ? List.of() : inheritance.events(first);
        Journal.Start start = new Journal.Start(
                workflow.origin().name(),
                request.ownerKind(),
                request.receipt(),
                tags.key(),
                ready.pins().unstored(),
                kept);
        Claim claim =
                inheritance == null ? runner.journal().create(run, start, first) : create(run, start, inheritance);
        request.listener().onEvent(id, first);
        for (Event event : kept) {
            if (KeptEvents.isTold(event)) {
                request.listener().onEvent(id, event);
            }
        }
        LocalExecution execution = new LocalExecution(runner, claim, ready, request);
        for (String warning : warnings) {
            execution.log().warn(warning);
        }
        return execution;
    }

    private Claim create(RunRecord run, Journal.Start start, Inheritance inherited) {
        try {
            inherited.copyFiles(run.id());
            return runner.journal().create(run, start, first);
        } catch (RuntimeException refused) {
            // Another start with the same id may have been quicker, and the files are then that run's.
            if (runner.journal().findById(run.id()) == null) {
                inherited.discardFiles(run.id());
            }
            throw refused;
        }
    }
}
