package dev.awf.internal.journal.history;

import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.journal.Continuation;
import dev.awf.internal.journal.Continuing;
import dev.awf.internal.journal.Event;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The events with which a run starts and goes on. The store commits each along with the run's own row. */
public final class OpeningEvents {
    private OpeningEvents() {}

    /**
     * A run's first event.
     *
     * @param labels the names of those that its caller has given
     * @param rerunOf the id of the run that it repeats, or empty
     * @param baggage the caller's OpenTelemetry baggage, which the run keeps for its whole life
     */
    public static Event started(
            String id,
            WorkflowModel workflow,
            RunInputs inputs,
            EventCodec codec,
            Set<String> labels,
            String rerunOf,
            String baggage) {
        return RunLog.event(
                Event.Kind.RUN_STARTED,
                "",
                common(id, workflow, inputs, codec)
                        .put("workflow", EventCodec.write(workflow.origin()))
                        .put("initial", workflow.initial().name())
                        .putIfAny("given_labels", List.copyOf(labels))
                        .putIfAny("rerun_of", rerunOf)
                        .putIfAny("baggage", codec.spool().secrets().mask(baggage))
                        .build());
    }

    private static DocBuilder common(String id, WorkflowModel workflow, RunInputs inputs, EventCodec codec) {
        Map<String, @Nullable Object> stored = new LinkedHashMap<>();
        for (Map.Entry<String, Object> input : inputs.values().entrySet()) {
            String name = input.getKey();
            stored.put(
                    name,
                    inputs.withheld().contains(name)
                            ? SecretSource.of(workflow, inputs, name).label()
                            : codec.spool().secrets().sealLongValues(input.getValue()));
        }
        return new DocBuilder()
                .put("run_id", id)
                .put("workflow_name", workflow.name())
                .put("inputs", stored)
                .putIfAny("withheld", inputs.withheld());
    }

    public static Event resumed(
            String id, WorkflowModel workflow, RunInputs inputs, EventCodec codec, Rewind rewind, Continuing how) {
        return RunLog.event(
                Event.Kind.RUN_RESUMED,
                "",
                rewind.write(common(id, workflow, inputs, codec)
                                .put("user", how.user())
                                .putIfAny("takeover", how.kind() == Continuation.TAKEOVER)
                                .putIfAny("wake", how.kind() == Continuation.WAKE))
                        .build());
    }
}
