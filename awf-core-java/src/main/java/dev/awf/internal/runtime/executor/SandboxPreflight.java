package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.steps.agent.AgentStep;
import dev.awf.internal.steps.sandbox.Policies;
import dev.awf.internal.steps.sandbox.StepSandbox;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the steps whose processes would be confined, and checks that this machine has the tools for each. */
final class SandboxPreflight {
    private static final Set<String> WITH_PROCESSES = Set.of("step", "script", "go_script");

    private final Callees callees;
    private final Loader loader;
    private final Set<List<Object>> followedCalls = new HashSet<>();

    SandboxPreflight(Callees callees, Loader loader) {
        this.callees = callees;
        this.loader = loader;
    }

    /** It throws a {@link CodedException} with {@code VALIDATION_FAILED}, which names what to install. */
    void check(WorkflowModel workflow) {
        walk(workflow, List.of());
    }

    private void walk(WorkflowModel workflow, List<SandboxPolicy> callers) {
        StateGraph graph = new StateGraph(workflow);
        Set<String> outermost = new LinkedHashSet<>(graph.topLevel());
        outermost.addAll(graph.finalStates());
        outermost.addAll(graph.undoing().keySet());
        for (String name : outermost) {
            walk(workflow, graph, List.of(name), callers);
        }
    }

    private void walk(WorkflowModel workflow, StateGraph graph, List<String> path, List<SandboxPolicy> callers) {
        State state = workflow.state(path.get(path.size() - 1));
        SandboxPolicy own = Policies.nearest(workflow, path);
        List<SandboxPolicy> stated = Stream.concat(callers.stream(), Stream.ofNullable(own))
                .distinct()
                .toList();
        if (state.action() instanceof Action.Task task) {
            check(
                    state,
                    task,
                    Policies.confining(stated, task.type(), loader.catalog().config()));
        } else {
            WorkflowModel callee = callees.calledBy(state, workflow);
            List<Object> call = List.of(workflow.origin().identity(), path, Math.min(stated.size(), 2));
            if (callee != null && followedCalls.add(call)) {
                walk(callee, stated);
            }
        }
        Stream.concat(state.members().stream().map(StateRef::name), graph.finalStates(state.name()).stream())
                .filter(inner -> !path.contains(inner))
                .forEach(inner -> walk(
                        workflow,
                        graph,
                        Stream.concat(path.stream(), Stream.of(inner)).toList(),
                        callers));
    }

    private void check(State state, Action.Task task, List<SandboxPolicy> layers) {
        boolean runsCli = loader.registry().type("agent") instanceof AgentStep agents
                && Policies.isAgent(task.type())
                && agents.mayRunCli(task.settings());
        boolean startsProcesses = runsCli
                || WITH_PROCESSES.contains(task.type())
                || task.settings().has("mcp_proxy")
                || task.settings().flag("skill_scripts")
                || String.valueOf(task.settings().get("operation", Object.class))
                        .equals("skill.run");
        if (layers.isEmpty() || !startsProcesses) {
            return;
        }
        try {
            StepSandbox.requireTools(
                    new Policies(layers), runsCli, loader.catalog().dirs());
        } catch (CodedException e) {
            throw new CodedException(ErrorCode.VALIDATION_FAILED, state.label() + ": " + e.getMessage(), e.hint(), e);
        }
    }
}
