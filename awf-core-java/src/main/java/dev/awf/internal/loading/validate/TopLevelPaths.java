package dev.awf.internal.loading.validate;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.language.model.StateGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The paths that routes can take from the initial state. */
final class TopLevelPaths {
    private final List<String> names;
    private final Map<String, Integer> nodes = new HashMap<>();
    private final FlowGraph flow;

    TopLevelPaths(StateGraph graph) {
        names = List.copyOf(graph.topLevel());
        for (String name : names) {
            nodes.put(name, nodes.size());
        }
        List<List<Integer>> edges = new ArrayList<>();
        for (String name : names) {
            edges.add(nodes(graph.exits(name)));
        }
        flow = new FlowGraph(edges.isEmpty() ? List.of(List.of()) : edges);
    }

    /** Whether one of the later states can follow one of the earlier, after one route or more. */
    boolean mayFollow(Set<String> earlier, Set<String> later) {
        return flow.leadsTo(nodes(earlier), nodes(later));
    }

    /** A shortest path from the initial state to {@code goal} by way of none of these states; empty if there is none. */
    List<String> pathTo(String goal, Set<String> avoided) {
        Integer node = nodes.get(goal);
        int[] path = node == null ? new int[0] : flow.pathTo(node, nodes(avoided));
        return FlowGraph.named(path, path.length, names);
    }

    private List<Integer> nodes(Set<String> states) {
        List<Integer> found = new ArrayList<>(states.size());
        for (String state : states) {
            found.add(requireNonNull(nodes.get(state)));
        }
        return found;
    }
}
