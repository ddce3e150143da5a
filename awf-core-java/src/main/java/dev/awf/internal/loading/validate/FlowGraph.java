package dev.awf.internal.loading.validate;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A graph whose nodes are numbers and whose paths start at node 0. The validator has questions for each reference to a
 * state, so it is indexed once, and then answers most of them without a search.
 */
final class FlowGraph {
    private final int[][] successors;
    private final DepthFirstOrder order;

    /** A search of the tree in which each node is below those that lie on every path to it. */
    private final DepthFirstOrder dominance;

    /** For each node, the number of its strongly connected component. No edge leads to a lower one. */
    private final int[] component;

    /** For each node, the last of the {@link #searches} that has come by it. */
    private final int[] seenBy;

    private int searches;
    private @Nullable ShortestPaths unblocked;
    private @Nullable ShortestPaths lastDetour;

    /** {@code edges} has the successors of each node, of which there is at least one. */
    FlowGraph(List<List<Integer>> edges) {
        successors = arrays(edges);
        order = new DepthFirstOrder(successors);
        int[][] predecessors = reversed(successors);
        int[] above = Dominators.immediate(predecessors, order);
        int[][] upwards = new int[above.length][];
        for (int node = 0; node < above.length; node++) {
            upwards[node] = above[node] < 0 ? new int[0] : new int[] {above[node]};
        }
        dominance = new DepthFirstOrder(reversed(upwards));
        component = components(predecessors, order);
        seenBy = new int[above.length];
    }

    private static int[][] arrays(List<List<Integer>> lists) {
        int[][] arrays = new int[lists.size()][];
        for (int node = 0; node < arrays.length; node++) {
            arrays[node] = new int[lists.get(node).size()];
            for (int i = 0; i < arrays[node].length; i++) {
                arrays[node][i] = lists.get(node).get(i);
            }
        }
        return arrays;
    }

    private static int[][] reversed(int[][] edges) {
        int[] counts = new int[edges.length];
        for (int[] targets : edges) {
            for (int target : targets) {
                counts[target]++;
            }
        }
        int[][] reversed = new int[edges.length][];
        for (int node = 0; node < edges.length; node++) {
            reversed[node] = new int[counts[node]];
        }
        for (int node = 0; node < edges.length; node++) {
            for (int target : edges[node]) {
                reversed[target][--counts[target]] = node;
            }
        }
        return reversed;
    }

    /** Kosaraju's algorithm. */
    private static int[] components(int[][] predecessors, DepthFirstOrder order) {
        int size = predecessors.length;
        int[] component = new int[size];
        int[] stack = new int[size];
        for (int number = 1; number <= size; number++) {
            int first = order.left[size - number];
            int height = 0;
            if (component[first] == 0) {
                component[first] = number;
                stack[height++] = first;
            }
            while (height > 0) {
                for (int before : predecessors[stack[--height]]) {
                    if (component[before] == 0) {
                        component[before] = number;
                        stack[height++] = before;
                    }
                }
            }
        }
        return component;
    }

    /** Whether a path of one edge or more leads from one of the starts to one of the goals. */
    boolean leadsTo(List<Integer> starts, List<Integer> goals) {
        for (int from : starts) {
            for (int goal : goals) {
                if (leadsTo(from, goal)) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean leadsTo(int from, int goal) {
        if (from != goal && plainlyReaches(from, goal)) {
            return true;
        }
        searches++;
        Deque<Integer> queue = new ArrayDeque<>();
        for (Integer node = from; node != null; node = queue.poll()) {
            for (int next : successors[node]) {
                if (plainlyReaches(next, goal)) {
                    return true;
                }
                if (component[next] < component[goal] && seenBy[next] != searches) {
                    seenBy[next] = searches;
                    queue.add(next);
                }
            }
        }
        return false;
    }

    private boolean plainlyReaches(int from, int goal) {
        return component[from] == component[goal] || order.isAbove(from, goal);
    }

    /** A shortest path from node 0 that leaves none of the {@code blocked} nodes; empty if there is none. */
    int[] pathTo(int goal, List<Integer> blocked) {
        if (!order.isAbove(0, goal)) {
            return new int[0];
        }
        for (int node : blocked) {
            if (node != goal && dominance.isAbove(node, goal)) {
                return new int[0];
            }
        }
        if (unblocked == null) {
            unblocked = new ShortestPaths(List.of());
        }
        if (lastDetour == null || !lastDetour.blocked.equals(blocked)) {
            int[] direct = unblocked.to(goal);
            if (avoids(direct, blocked)) {
                return direct;
            }
            lastDetour = new ShortestPaths(blocked);
        }
        return lastDetour.to(goal);
    }

    /** A node can be on a shortest path at only one index, which is its distance. */
    private boolean avoids(int[] direct, List<Integer> blocked) {
        for (int node : blocked) {
            int index = requireNonNull(unblocked).lengths[node] - 1;
            if (index >= 0 && index < direct.length - 1 && direct[index] == node) {
                return false;
            }
        }
        return true;
    }

    /** A breadth-first search from node 0, which goes only as far as it has been asked to. */
    private final class ShortestPaths {
        final List<Integer> blocked;

        /** For each node, how many are on the path to it; 0 until it is found. */
        final int[] lengths = new int[successors.length];

        private final boolean[] isBlocked = new boolean[successors.length];
        private final int[] cameFrom = new int[successors.length];
        private final int[] queue = new int[successors.length];
        private int head;
        private int tail = 1;

        ShortestPaths(List<Integer> blocked) {
            this.blocked = blocked;
            blocked.forEach(node -> isBlocked[node] = true);
            lengths[0] = 1;
        }

        int[] to(int goal) {
            while (lengths[goal] == 0 && head < tail) {
                int node = queue[head++];
                for (int next : successors[node]) {
                    if (lengths[next] == 0 && !isBlocked[node]) {
                        lengths[next] = lengths[node] + 1;
                        cameFrom[next] = node;
                        queue[tail++] = next;
                    }
                }
            }
            int[] path = new int[lengths[goal]];
            for (int index = path.length - 1, node = goal; index >= 0; index--, node = cameFrom[node]) {
                path[index] = node;
            }
            return path;
        }
    }

    /** The first {@code length} nodes of a path, by name. Only those that are read are looked up. */
    static List<String> named(int[] path, int length, List<String> names) {
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                return names.get(path[index]);
            }

            @Override
            public int size() {
                return length;
            }
        };
    }
}
