package dev.awf.internal.loading.validate;

import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Body;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The paths that one map item, or a group, can take through its body. A place is an index into the body, followed
 * by the terminals that end it and a group's {@code finally}; the index after those is its successful end.
 */
final class BodyPaths {
    private final WorkflowModel workflow;
    private final StateGraph graph;
    private final Body body;
    private final List<String> places = new ArrayList<>();
    private final int firstFinal;

    /** For each state, its places before {@link #firstFinal}, in order. */
    private final Map<String, NavigableSet<Integer>> routedPlaces = new HashMap<>();

    /** For each state, the places that it runs as or inside. */
    private final Map<String, List<Integer>> holders = new HashMap<>();

    /** For each state, the places after which it can be read. */
    private final Map<String, List<Integer>> recorders = new HashMap<>();

    private final FlowGraph flow;

    /** {@code leftBy} gives the states inside one that can be read after it. */
    BodyPaths(WorkflowModel workflow, StateGraph graph, State owner, Function<String, Set<String>> leftBy) {
        this.workflow = workflow;
        this.graph = graph;
        body = new Body(workflow, owner);
        owner.members().forEach(member -> addRouted(member.name()));
        for (int place = 0; place < body.size(); place++) {
            for (String target : exits(place)) {
                if (workflow.state(target).action() instanceof Action.Terminal && !routedPlaces.containsKey(target)) {
                    addRouted(target);
                }
            }
        }
        firstFinal = places.size();
        places.addAll(graph.finalStates(owner.name()));
        List<List<Integer>> edges = new ArrayList<>();
        for (int place = 0; place < places.size(); place++) {
            String name = places.get(place);
            edges.add(next(place));
            index(holders, place, graph.contents(name));
            index(recorders, place, workflow.states().containsKey(name) ? leftBy.apply(name) : Set.of());
        }
        edges.add(List.of());
        flow = new FlowGraph(edges);
    }

    private void addRouted(String name) {
        routedPlaces.computeIfAbsent(name, first -> new TreeSet<>()).add(places.size());
        places.add(name);
    }

    private void index(Map<String, List<Integer>> byState, int place, Set<String> inner) {
        byState.computeIfAbsent(places.get(place), first -> new ArrayList<>()).add(place);
        inner.forEach(name ->
                byState.computeIfAbsent(name, first -> new ArrayList<>()).add(place));
    }

    /** Whether the reader can run after the state. */
    boolean mayPrecede(String state, String reader) {
        return flow.leadsTo(recorders.getOrDefault(state, List.of()), holders.getOrDefault(reader, List.of()));
    }

    /**
     * A shortest path from the body's start on which the state does not run; empty if there is none.
     *
     * @param reader where it leads; null for the successful end
     */
    List<String> pathWithout(String state, @Nullable String reader) {
        List<Integer> blocked = new ArrayList<>(recorders.getOrDefault(state, List.of()));
        if (reader == null) {
            int[] path = flow.pathTo(places.size(), blocked);
            return FlowGraph.named(path, Math.max(0, path.length - 1), places);
        }
        blocked.removeIf(place -> places.get(place).equals(reader));
        int[] shortest = {};
        for (int goal : holders.getOrDefault(reader, List.of())) {
            // Where both run inside one place, the order in there decides.
            int[] path = blocked.contains(goal) ? shortest : flow.pathTo(goal, blocked);
            shortest = shortest.length == 0 || (path.length > 0 && path.length < shortest.length) ? path : shortest;
        }
        return FlowGraph.named(shortest, shortest.length, places);
    }

    private List<Integer> next(int place) {
        if (place >= firstFinal) {
            return place + 1 < places.size() ? List.of(place + 1) : List.of();
        }
        List<Integer> next = new ArrayList<>();
        if (firstFinal < places.size()) {
            next.add(firstFinal); // Any state can fail or be cancelled.
        }
        State state = workflow.states().get(places.get(place));
        if (state != null && state.action() instanceof Action.Terminal end) {
            if (end.success() && end.result() == null) {
                next.add(places.size());
            }
            return next;
        }
        if (state == null || state.routes().onward() == null) {
            next.add(placeOf(place + 1));
        }
        for (String target : exits(place)) {
            NavigableSet<Integer> listed = routedPlaces.getOrDefault(target, Collections.emptyNavigableSet());
            int position = body.follow(place, target, nextPosition(listed, place));
            int found = position >= 0 ? placeOf(position) : listed.isEmpty() ? -1 : listed.first();
            if (found >= 0) {
                next.add(found);
            }
        }
        return next;
    }

    /** As {@link Body#positionOf}, from the places of one state. */
    private int nextPosition(NavigableSet<Integer> listed, int place) {
        if (listed.isEmpty() || listed.first() >= body.size()) {
            return -1;
        }
        Integer later = listed.higher(place);
        return later != null ? later : listed.first();
    }

    private int placeOf(int position) {
        return position < body.size() ? position : places.size();
    }

    private Set<String> exits(int place) {
        return workflow.states().containsKey(places.get(place)) ? graph.exits(places.get(place)) : Set.of();
    }
}
