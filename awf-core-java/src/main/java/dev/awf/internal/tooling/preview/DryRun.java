package dev.awf.internal.tooling.preview;

import dev.awf.input.Input;
import dev.awf.input.InputValidationException;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.Concurrency;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.MaskedInputs;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.MarkedSecrets;
import dev.awf.internal.spi.Registry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Computes the plan of a run without running anything. The plan's keys are those that the Go AWF prints. */
public final class DryRun {
    private final WorkflowModel workflow;
    private final PlanText text;
    private final StatePlans states;
    private final Map<String, @Nullable Object> inputs = new LinkedHashMap<>();

    /**
     * Checks the inputs as a run does.
     *
     * @throws InputValidationException if they are refused
     */
    public DryRun(WorkflowModel workflow, RunRequest request, Directories dirs, Registry registry) {
        this.workflow = workflow;
        GivenInputs given = request.given().completed(workflow, dirs.workingDir(), request.asker());
        RunInputs checked = given.forStart(workflow, dirs.workingDir());
        MarkedSecrets marked = new MarkedSecrets(workflow, registry);
        // A run stores the inputs that feed a secret argument. A plan stores nothing, so it treats them as withheld.
        List<String> hidden = new ArrayList<>(checked.withheld());
        checked.values().keySet().stream().filter(marked::hasInput).forEach(hidden::add);
        Secrets secrets = new Secrets();
        new RunInputs(checked.values(), hidden).addTo(secrets, marked, dirs.environment());
        Map<String, @Nullable Object> values = MaskedInputs.of(checked.values(), hidden, secrets::mask);
        for (Input input : workflow.inputs()) {
            inputs.put(
                    input.name(),
                    new DocBuilder()
                            .put("Name", input.name())
                            .put("Value", values.putIfAbsent(input.name(), ""))
                            .put(
                                    "Default",
                                    !given.has(input.name())
                                            && input.defaultValue().isPresent())
                            .put("Required", input.isRequired())
                            .build());
        }
        text = new PlanText(workflow, dirs, values, secrets);
        states = new StatePlans(text, registry);
    }

    /** Every state that can be reached, the initial one first and clean-up last. */
    public Map<String, @Nullable Object> plan() {
        StateGraph graph = new StateGraph(workflow);
        Set<String> reachable = new LinkedHashSet<>();
        for (String name : graph.topLevel()) {
            reachable.add(name);
            reachable.addAll(graph.contents(name));
        }
        reachable.addAll(graph.cleanUp());
        Set<String> confined = graph.confined();
        Map<String, String> labels = new LinkedHashMap<>();
        workflow.labels().forEach((name, value) -> labels.put(name, text.shown(value)));
        return new DocBuilder()
                .put("WorkflowName", workflow.name())
                .put("Description", workflow.description())
                .put("Inputs", inputs)
                .putIfAny("Labels", labels.isEmpty() ? null : labels)
                .putIfAny("Concurrency", concurrency())
                .putIfAny("Workspace", states.workspace(workflow.workspace()))
                .putIfAny("Sandbox", StatePlans.sandbox(SandboxPolicy.of(workflow.settings())))
                .putIfAny("Budget", budget())
                .putIfAny("Finally", graph.finalStates().isEmpty() ? null : graph.finalStates())
                .put(
                        "Steps",
                        reachable.stream()
                                .map(name -> states.of(workflow.state(name), confined.contains(name)))
                                .toList())
                .build();
    }

    private @Nullable Object concurrency() {
        Concurrency concurrency = workflow.concurrency();
        return concurrency == null
                ? null
                : new DocBuilder()
                        .put("Key", text.shown(concurrency.key()))
                        .put("OnConflict", concurrency.onConflict().name().toLowerCase(Locale.ROOT))
                        .build();
    }

    private Object budget() {
        Settings budget = workflow.settings().group("budget");
        DocBuilder limits = new DocBuilder();
        budget.keys().forEach(key -> limits.put(key, budget.get(key, Number.class)));
        return limits.build();
    }
}
