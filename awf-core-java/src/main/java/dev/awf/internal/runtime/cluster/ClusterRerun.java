package dev.awf.internal.runtime.cluster;

import dev.awf.input.Input;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.history.EndedRun;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.KeptVisits;
import dev.awf.internal.journal.history.RerunScope;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.Reruns;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Starts a rerun on a cluster. Its first execution begins at a checkpoint of the kept visits, and its input carries
 * their events for the run's readers.
 */
record ClusterRerun(ClusterRunner runner, RunRecord earlier, RunRequest request) {
    ActiveRun start(RerunScope scope) {
        ClusterStore store = runner.store();
        EndedRun ended = Reruns.read(store, earlier, scope);
        EventCache cache = store.events(store.latest(earlier.id()));
        if (!cache.isComplete() && scope.kind() != RerunScope.Kind.ALL) {
            throw new CodedException(
                    ErrorCode.RUN_NOT_FOUND,
                    "the start of run " + earlier.id()
                            + " is past the namespace's retention, so none of it can be kept",
                    "run all of it again");
        }
        History past = ended.history();
        Doc bundleData = runner.currentBundle(
                runner.loader().catalog().current(past.origin()),
                earlier.directory(),
                cache.input().bundle(),
                request);
        WorkflowBundle bundle = new WorkflowBundle(bundleData, runner.loader());
        WorkflowModel workflow = bundle.withCode(0, runner.loader());
        KeptVisits kept = ended.keep(scope, workflow, bundle::load);
        List<String> warnings = new ArrayList<>(request.given().checkNames(workflow));
        warnings.addAll(kept.warnings());

        RunInputs inputs = inputs(workflow, past, cache.input().inputs(), kept.isEmpty());
        request.labels(Reruns.labels(earlier, past, request));
        String id = ClusterRunner.idFor(request);
        ExecutionInput first =
                runner.firstInput(id, workflow, bundleData, inputs, request, earlier.directory(), earlier.id());
        renewOutputs(kept, store.volume());
        Event started = new Event(Event.Kind.RUN_STARTED, Instant.now(), "", first.startData());
        ExecutionInput input = first.keeping(cache.input().summary(), kept.history(started), kept.events(started.at()));
        return runner.launch(id, input, warnings, request);
    }

    /** Secret inputs need not be given again: the earlier run's input has them. */
    private RunInputs inputs(WorkflowModel workflow, History past, RunInputs before, boolean checksAll) {
        Set<String> secretNames = new HashSet<>(before.withheld());
        secretNames.retainAll(workflow.inputs().stream().map(Input::name).toList());
        Map<String, Object> explicit = new HashMap<>(before.values());
        explicit.keySet().retainAll(secretNames);
        explicit.putAll(request.given().explicit());
        Map<String, Object> stored = new LinkedHashMap<>(before.values());
        stored.keySet().removeAll(before.withheld());

        Loader loader = runner.loader();
        Path directory = earlier.directory();
        RunInputs fresh = new GivenInputs(
                        loader.ofProject(directory).catalog().config().inputs(), explicit)
                .forRerun(workflow, directory, past, request.asker());
        return GivenInputs.over(stored, fresh, workflow, checksAll && Files.isDirectory(directory) ? directory : null);
    }

    /** The volume prunes a value by the time at which it was last stored. */
    private static void renewOutputs(KeptVisits kept, SharedVolume volume) {
        for (KeptVisits.LargeOutput output : kept.largeOutputs()) {
            String value;
            try {
                value = volume.get(output.name());
            } catch (CodedException e) {
                throw output.lost(String.valueOf(e.getMessage()));
            }
            String unused = volume.put(value);
        }
    }
}
