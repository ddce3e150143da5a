package dev.awf.internal.runtime.local;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.output.StoredBytes;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.history.EndedRun;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.KeptVisits;
import dev.awf.internal.journal.history.RerunScope;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.Reruns;
import dev.awf.internal.runtime.executor.MachineCheck;
import dev.awf.internal.runtime.executor.PinnedWorkflows;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunIds;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.worktree.RunWorktrees;
import dev.awf.internal.runtime.worktree.WorktreeHosts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks a rerun, and gives the new run the earlier one's files. A rerun that is refused throws. */
final class LocalRerun implements RunStarter.Inheritance {
    private final RunRecord earlier;
    private final LocalRunner runner;
    private final RunRequest request;
    private final PinnedWorkflows pins;
    private final Loader.Result loaded;
    private final History past;
    private final KeptVisits kept;

    LocalRerun(LocalRunner caller, RunRecord earlier, RerunScope scope, RunRequest request) {
        this.earlier = earlier;
        this.request = request;
        EndedRun ended = Reruns.read(caller.journal(), earlier, scope);
        past = ended.history();
        runner = caller.inFolderOf(earlier);
        pins = new PinnedWorkflows(runner.loader(), Map.of());
        loaded = pins.load(runner.loader().catalog().current(past.origin()));
        kept = ended.keep(scope, loaded.require(), origin -> pins.load(origin).require());
        if (!kept.isEmpty()) {
            WorktreeHosts.requireHere(
                    runner.journal().sideStores(), runner.loader().storage(), earlier.id(), loaded.require());
        }
    }

    RunStarter starter() {
        WorkflowModel workflow = loaded.require();
        Loader loader = runner.loader();
        MachineCheck.forStart(workflow, runner.loader(), runner.services().stubs());
        GivenInputs given = new GivenInputs(
                loader.catalog().config().inputs(), request.given().explicit());
        List<String> warnings = new ArrayList<>(given.checkNames(workflow));
        loaded.problems().forEach(problem -> warnings.add(problem.summary()));
        warnings.addAll(kept.warnings());

        String id = request.id().isEmpty() ? RunIds.next() : request.id();
        RunInputs fresh = given.forRerun(workflow, earlier.directory(), past, request.asker());
        EventCodec codec = runner.codec(id, fresh);
        Map<String, Object> stored = new LinkedHashMap<>();
        past.inputs().forEach((name, value) -> {
            if (!past.withheldInputs().contains(name)) {
                stored.put(name, requireNonNull(codec.open(value)));
            }
        });
        RunInputs inputs = GivenInputs.over(stored, fresh, workflow, kept.isEmpty() ? earlier.directory() : null);
        inputs.addTo(codec.spool().secrets());

        request.labels(Reruns.labels(earlier, past, request));
        return new RunStarter(runner, new RunStarter.Draft(id, workflow, pins, inputs, codec, warnings), request, this);
    }

    @Override
    public String earlierId() {
        return earlier.id();
    }

    @Override
    public List<Event> events(Event first) {
        return kept.events(first.at());
    }

    @Override
    public History history(Event first) {
        return kept.history(first);
    }

    @Override
    public void copyFiles(String id) {
        Journal journal = runner.journal();
        Map<String, StoredBytes> sources = new LinkedHashMap<>();
        for (KeptVisits.LargeOutput output : kept.largeOutputs()) {
            StoredBytes source = journal.outputs(earlier.id()).named(output.name());
            if (!source.exists()) {
                throw output.lost(source + " is missing");
            }
            sources.put(output.ownName(), source);
        }
        journal.outputs(id).copy(sources);
        inheritWorktrees(id);
    }

    private void inheritWorktrees(String id) {
        Set<String> whole = new HashSet<>();
        Set<String> open = new HashSet<>(kept.isEmpty() ? Set.of() : Set.of(""));
        past.visits().forEach(visit -> (visit.end() == null ? open : whole).add(visit.path()));
        Loader loader = runner.loader();
        RunWorktrees.inherit(loader.catalog().dirs(), loader.storage(), earlier.id(), id, whole, open);
    }

    @Override
    public void discardFiles(String id) {
        runner.journal().outputs(id).delete();
        RunWorktrees.disinherit(runner.loader().storage(), id);
    }
}
