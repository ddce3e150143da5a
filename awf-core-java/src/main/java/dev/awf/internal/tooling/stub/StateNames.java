package dev.awf.internal.tooling.stub;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.loading.load.Loader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The states of a workflow and of those that it calls. A test's names are checked against them, since a misspelt one
 * would be ignored. Each check throws an {@link IllegalArgumentException} that says what is wrong.
 */
public final class StateNames {
    private final Loader loader;
    private final Map<String, List<State>> byName = new LinkedHashMap<>();
    private final Map<String, Set<String>> directlyInside = new HashMap<>();
    private final Map<Object, Set<String>> byWorkflow = new HashMap<>();

    /** Whether a call's workflow is known only in the run, so that any name may be right. */
    private boolean open;

    public StateNames(Loader loader, WorkflowModel workflow) {
        this.loader = loader;
        collect(workflow);
    }

    private void collect(WorkflowModel workflow) {
        byWorkflow.put(workflow.origin().identity(), workflow.states().keySet());
        StateGraph graph = new StateGraph(workflow);
        for (State state : workflow.states().values()) {
            byName.computeIfAbsent(state.name(), name -> new ArrayList<>()).add(state);
            Set<String> inside = directlyInside.computeIfAbsent(state.name(), name -> new HashSet<>());
            for (String inner : graph.contents(state.name())) {
                inside.add(inner);
                StateRef undoing = workflow.state(inner).compensate();
                inside.addAll(undoing == null ? Set.of() : Set.of(undoing.name()));
            }
            if (state.action() instanceof Action.Call call) {
                open |= !call.workflow().isLiteral();
                inside.addAll(statesOf(call.workflow().text().strip(), workflow.origin()));
            }
        }
    }

    /** None for a workflow that cannot be loaded: its call fails in the run, unless a stub takes its place. */
    private Set<String> statesOf(String callee, Origin caller) {
        try {
            Origin origin = loader.catalog().find(callee, caller);
            if (!byWorkflow.containsKey(origin.identity())) {
                collect(loader.load(origin).require());
            }
            return byWorkflow.getOrDefault(origin.identity(), Set.of());
        } catch (CodedException unknownForNow) {
            return Set.of();
        }
    }

    /** The kinds of the states that a name can mean; empty if they are known only in the run. */
    public Set<StateKind> kinds(String name) {
        return open
                ? Set.of()
                : byName.getOrDefault(stateOf(name), List.of()).stream()
                        .map(StateKind::of)
                        .collect(Collectors.toSet());
    }

    private String stateOf(String name) {
        List<VisitNames.Part> parts = VisitNames.parts(name);
        return byName.containsKey(name) ? name : parts.get(parts.size() - 1).state();
    }

    private boolean isTerminal(String name) {
        List<State> states = byName.getOrDefault(stateOf(name), List.of());
        return !states.isEmpty() && states.stream().allMatch(state -> state.action() instanceof Action.Terminal);
    }

    /** Checks a state's own name, with nothing around it. */
    public void checkState(String state) {
        if (!open && !byName.containsKey(state)) {
            String hint = Suggestions.nearestOrAll(state, byName.keySet());
            throw new IllegalArgumentException(
                    "there is no state '" + state + "'" + (hint.isEmpty() ? "" : "; " + hint));
        }
    }

    /** Checks the name of a visit or of an item. */
    public void check(String name) {
        if (!byName.containsKey(name)) {
            VisitNames.parts(name).forEach(part -> checkState(part.state()));
        }
    }

    /** As {@link #check}, where an item is no answer. */
    public void checkVisit(String name) {
        check(name);
        List<VisitNames.Part> parts = VisitNames.parts(name);
        if (!byName.containsKey(name) && parts.get(parts.size() - 1).index() != null) {
            throw new IllegalArgumentException(
                    "'" + name + "' is an item, not a state; name a state in it, as in \"" + name + "/STATE\"");
        }
    }

    /** As {@link #checkVisit}, for a state that is to be stubbed or to run. */
    public void checkWork(String name) {
        checkVisit(name);
        if (isTerminal(name)) {
            throw new IllegalArgumentException("'" + name + "' is a terminal, which does nothing to stub");
        }
    }

    /** Checks that each state of a name can be inside the one before it, and has items if it has an index. */
    public void checkNesting(String name) {
        List<VisitNames.Part> parts = open || byName.containsKey(name) ? List.of() : VisitNames.parts(name);
        for (int i = 1; i < parts.size(); i++) {
            VisitNames.Part outer = parts.get(i - 1);
            String inner = parts.get(i).state();
            if (!isInside(inner, outer.state(), new HashSet<>())) {
                throw new IllegalArgumentException("there is no state '" + inner + "' inside '" + outer.state() + "'");
            }
            if (outer.index() != null && !hasItems(outer.state())) {
                throw new IllegalArgumentException(
                        "'" + outer.state() + "' is neither a map nor a loop, so it takes no index");
            }
        }
    }

    private boolean hasItems(String name) {
        return byName.getOrDefault(name, List.of()).stream()
                .anyMatch(state -> state.action() instanceof Action.ItemMap || state.action() instanceof Action.Loop);
    }

    private boolean isInside(String inner, String outer, Set<String> seen) {
        Set<String> inside = seen.add(outer) ? directlyInside.getOrDefault(outer, Set.of()) : Set.of();
        return inside.contains(inner) || inside.stream().anyMatch(between -> isInside(inner, between, seen));
    }
}
