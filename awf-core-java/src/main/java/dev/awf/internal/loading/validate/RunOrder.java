package dev.awf.internal.loading.validate;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which states can, and which must, have run by a given {@link EvaluationPoint}. */
final class RunOrder {
    private final WorkflowModel workflow;
    private final StateGraph graph;
    /** For each state, the top-level states that it runs as or inside. */
    private final Map<String, Set<String>> topLevelStates = new HashMap<>();
    /** As {@link #topLevelStates}, without those after which its result is gone, as that of a map's item is. */
    private final Map<String, Set<String>> recorders = new HashMap<>();

    /** For each state, the loops, maps and groups that it runs inside. */
    private final Map<String, Set<String>> enclosing = new HashMap<>();

    /** The states that run as or inside a group's {@code finally}. */
    private final Set<String> inGroupFinally = new HashSet<>();

    private final Map<String, Set<String>> shared = new HashMap<>();
    private final Map<String, BodyPaths> bodies = new HashMap<>();

    /** For each state that runs as or inside one of {@code finally}, that one's index there. */
    private final Map<String, Integer> finalIndexes = new HashMap<>();

    /** For each state that runs as or inside a compensation, the ends of the visits that it undoes. */
    private final Map<String, List<EvaluationPoint>> undone = new HashMap<>();

    /** For each state, the clean-up states that it runs inside. */
    private final Map<String, Set<String>> cleanUpHosts = new HashMap<>();

    /** The states that can be read after a clean-up state, which includes those states. */
    private final Set<String> leftByCleanUp = new HashSet<>();

    private final List<String> successes = new ArrayList<>();
    private @Nullable TopLevelPaths topLevelPaths;

    RunOrder(WorkflowModel workflow, StateGraph graph) {
        this.workflow = workflow;
        this.graph = graph;
        for (String top : graph.topLevel()) {
            add(topLevelStates, top, top);
            add(recorders, top, top);
            graph.contents(top).forEach(inner -> add(topLevelStates, inner, top));
            leftBy(top).forEach(inner -> add(recorders, inner, top));
        }
        for (State state : workflow.states().values()) {
            if (state.action() instanceof Action.Loop || StateGraph.confinesRoutes(state)) {
                graph.contents(state.name()).forEach(inner -> add(enclosing, inner, state.name()));
            }
            if (state.action() instanceof Action.Terminal terminal && terminal.success()) {
                successes.add(state.name());
            }
            for (String last : graph.finalStates(state.name())) {
                inGroupFinally.add(last);
                inGroupFinally.addAll(graph.contents(last));
            }
        }
        List<String> finalStates = graph.finalStates();
        for (int index = 0; index < finalStates.size(); index++) {
            for (String name : addCleanUp(finalStates.get(index))) {
                finalIndexes.putIfAbsent(name, index);
            }
        }
        graph.undoing().forEach((undo, states) -> {
            for (String name : addCleanUp(undo)) {
                List<EvaluationPoint> ends = undone.computeIfAbsent(name, first -> new ArrayList<>());
                states.forEach(state -> ends.add(EvaluationPoint.after(state)));
            }
        });
    }

    /** Returns the state with its contents. */
    private List<String> addCleanUp(String host) {
        List<String> names = new ArrayList<>(graph.contents(host));
        names.forEach(inner -> add(cleanUpHosts, inner, host));
        names.add(host);
        leftByCleanUp.add(host);
        leftByCleanUp.addAll(leftBy(host));
        return names;
    }

    private static void add(Map<String, Set<String>> map, String key, String value) {
        map.computeIfAbsent(key, absent -> new LinkedHashSet<>()).add(value);
    }

    private static Set<String> of(Map<String, Set<String>> map, String key) {
        return map.getOrDefault(key, Set.of());
    }

    /** The states whose results those inside this one can read of each other. */
    private Set<String> sharedIn(String name) {
        return graph.contents(name).isEmpty() ? Set.of() : shared.computeIfAbsent(name, graph::sharedContents);
    }

    /** The states inside this one that can be read after it. */
    private Set<String> leftBy(String name) {
        return graph.isMap(name) ? Set.of() : sharedIn(name);
    }

    private BodyPaths body(String owner) {
        return bodies.computeIfAbsent(owner, key -> new BodyPaths(workflow, graph, workflow.state(key), this::leftBy));
    }

    private TopLevelPaths topLevelPaths() {
        if (topLevelPaths == null) {
            topLevelPaths = new TopLevelPaths(graph);
        }
        return topLevelPaths;
    }

    private boolean isLoop(String name) {
        return workflow.state(name).action() instanceof Action.Loop;
    }

    private boolean isInFinally(EvaluationPoint point) {
        return point.state() != null && finalIndexes.containsKey(point.state().name());
    }

    boolean seesError(EvaluationPoint point) {
        return point.moment() == WorkflowModel.Moment.ERROR
                || isInFinally(point)
                || (point.state() != null
                        && inGroupFinally.contains(point.state().name()));
    }

    boolean isInLoop(EvaluationPoint point) {
        return around(point).stream().anyMatch(outer -> isLoop(outer) || graph.isMap(outer));
    }

    /** Whether the point is in a terminal that the workflow's own routes lead to. */
    boolean endsWorkflow(EvaluationPoint point) {
        State reader = point.state();
        return reader != null
                && reader.action() instanceof Action.Terminal
                && of(topLevelStates, reader.name()).contains(reader.name());
    }

    /** The map or group whose body goes to the point's terminal, if that also ends the workflow; else null. */
    @Nullable
    String bodySharingTerminal(EvaluationPoint point) {
        return endsWorkflow(point)
                ? around(point).stream()
                        .filter(outer ->
                                graph.isMap(outer) || workflow.state(outer).action() instanceof Action.Group)
                        .min(Comparator.naturalOrder())
                        .orElse(null)
                : null;
    }

    /** The states that a point lies inside. A compensation lies where the visit that it undoes did. */
    private Set<String> around(EvaluationPoint point) {
        State reader = point.state();
        if (reader == null) {
            return Set.of();
        }
        Set<String> around = new HashSet<>(of(enclosing, reader.name()));
        if (point.isInside()) {
            around.add(reader.name());
        }
        undoneBy(reader)
                .forEach(end ->
                        around.addAll(of(enclosing, requireNonNull(end.state()).name())));
        return around;
    }

    boolean isOnlyInItems(String name) {
        return !recorders.containsKey(name) && of(enclosing, name).stream().anyMatch(graph::isMap);
    }

    /** The map whose items keep this state's results from the point; null if none does. */
    @Nullable
    String mapHiding(String name, EvaluationPoint point) {
        List<String> maps = of(enclosing, name).stream()
                .filter(outer -> graph.isMap(outer) && sharedIn(outer).contains(name))
                .toList();
        if (maps.isEmpty() || recorders.containsKey(name) || !Collections.disjoint(maps, around(point))) {
            return null;
        }
        return leftByCleanUp.contains(name) ? null : maps.get(0);
    }

    private List<EvaluationPoint> undoneBy(State reader) {
        return undone.getOrDefault(reader.name(), List.of());
    }

    boolean mayHaveRun(String name, EvaluationPoint point) {
        State reader = point.state();
        if (workflow.state(name).action() instanceof Action.Terminal || mapHiding(name, point) != null) {
            return false;
        }
        if (reader == null) {
            return point.moment() != WorkflowModel.Moment.START;
        }
        if (isInFinally(point)) {
            if (topLevelStates.containsKey(name) || undone.containsKey(name) || isEarlierInFinally(name, reader)) {
                return true;
            }
        } else if (!topLevelStates.containsKey(reader.name())
                && undoneBy(reader).isEmpty()) {
            return true; // It is unreachable, which is reported as such.
        }
        return mayPrecede(name, point) || undoneBy(reader).stream().anyMatch(end -> mayPrecede(name, end));
    }

    private boolean isEarlierInFinally(String name, State reader) {
        return finalIndexes.getOrDefault(name, Integer.MAX_VALUE) < finalIndexes.getOrDefault(reader.name(), 0);
    }

    /** Whether routes and loops can run the state before a point in a state. */
    private boolean mayPrecede(String name, EvaluationPoint point) {
        State reader = requireNonNull(point.state());
        Set<String> readerHosts = of(topLevelStates, reader.name());
        return isOwn(name, reader, point)
                || of(enclosing, reader.name()).stream().anyMatch(outer -> mayPrecedeIn(outer, name, reader))
                || topLevelPaths().mayFollow(of(recorders, name), readerHosts);
    }

    private boolean mayPrecedeIn(String outer, String name, State reader) {
        // A later round, or a group's later attempt, sees what the earlier ones left.
        boolean repeats = isLoop(outer)
                || (!graph.isMap(outer) && workflow.state(outer).retry().maxAttempts() > 1);
        return sharedIn(outer).contains(name) && (repeats || body(outer).mayPrecede(name, reader.name()));
    }

    /** A path of states that reaches the evaluation point without the state; empty if there is none. */
    List<String> pathWithout(String name, EvaluationPoint point) {
        State reader = point.state();
        if (reader == null) {
            return finalIndexes.containsKey(name) ? List.of() : routeWithout(name, point);
        }
        List<String> inBody = bodyPathWithout(name, reader, point);
        if (!inBody.isEmpty()) {
            return inBody;
        }
        if (isOwn(name, reader, point)
                || !Collections.disjoint(of(cleanUpHosts, name), of(cleanUpHosts, reader.name()))) {
            return List.of();
        }
        List<String> path = routeWithout(name, point);
        for (EvaluationPoint end : undoneBy(reader)) {
            path = path.isEmpty() ? routeWithout(name, end) : path;
        }
        return path.isEmpty() && isInFinally(point) && !isEarlierInFinally(name, reader) ? endingWithout(name) : path;
    }

    /** As {@link #pathWithout}, within an item or a group in which both run, and outside which the state does not. */
    private List<String> bodyPathWithout(String name, State reader, EvaluationPoint point) {
        if (point.phase() == EvaluationPoint.Phase.EXIT
                && sharedIn(reader.name()).contains(name)) {
            return graph.isMap(reader.name()) && runsOnlyIn(reader.name(), name)
                    ? body(reader.name()).pathWithout(name, null)
                    : List.of();
        }
        Set<String> around = of(enclosing, reader.name());
        if (isOwn(name, reader, point)
                || around.stream()
                        .anyMatch(outer -> isLoop(outer) && sharedIn(outer).contains(name))) {
            return List.of();
        }
        return around.stream()
                .filter(outer -> sharedIn(outer).contains(name) && runsOnlyIn(outer, name))
                .map(outer -> body(outer).pathWithout(name, reader.name()))
                .filter(path -> !path.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    private boolean runsOnlyIn(String outer, String name) {
        return of(topLevelStates, outer).containsAll(of(recorders, name));
    }

    /** Any state can fail or be cancelled, so the initial one alone is sure to have run when {@code finally} does. */
    private List<String> endingWithout(String name) {
        String initial = workflow.initial().name();
        return of(recorders, name).contains(initial) ? List.of() : List.of(initial, "finally");
    }

    private List<String> routeWithout(String name, EvaluationPoint point) {
        State reader = point.state();
        if (reader != null && isOwn(name, reader, point)) {
            return List.of();
        }
        for (String goal : goals(point)) {
            boolean together = reader != null
                    && !goal.equals(reader.name())
                    && graph.contents(goal).contains(name);
            List<String> path = together ? List.of() : topLevelPaths().pathTo(goal, of(recorders, name));
            if (!path.isEmpty()) {
                return path;
            }
        }
        return List.of();
    }

    private Collection<String> goals(EvaluationPoint point) {
        if (point.state() != null) {
            return of(topLevelStates, point.state().name());
        }
        return point.moment() == WorkflowModel.Moment.END ? successes : List.of();
    }

    private boolean isOwn(String name, State reader, EvaluationPoint point) {
        return switch (point.phase()) {
            case BEFORE, ENTRY -> false;
            case ROUND, EXIT -> sharedIn(reader.name()).contains(name);
            case AFTER -> reader.name().equals(name) || leftBy(reader.name()).contains(name);
        };
    }
}
