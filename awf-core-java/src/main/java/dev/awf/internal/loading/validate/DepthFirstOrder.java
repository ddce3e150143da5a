package dev.awf.internal.loading.validate;

import java.util.Arrays;

/**
 * A depth-first search of a graph whose nodes are numbers: from node 0, then from each node that is left. It uses no
 * recursion, since a chain of states may be longer than a thread's stack.
 */
final class DepthFirstOrder {
    /** The nodes, in the order in which they were entered. */
    final int[] entered;

    /** The nodes, in the order in which they were left. */
    final int[] left;

    /** For each node, the one from which it was entered; -1 for a root. */
    final int[] parent;

    /** For each node, its index in {@link #entered}. */
    final int[] rank;

    /** For each node, the rank after those of its descendants. */
    private final int[] end;

    DepthFirstOrder(int[][] successors) {
        int size = successors.length;
        entered = new int[size];
        left = new int[size];
        parent = new int[size];
        rank = new int[size];
        end = new int[size];
        Arrays.fill(rank, -1);
        Arrays.fill(parent, -1);
        int[] followed = new int[size];
        int enteredCount = 0;
        int leftCount = 0;
        for (int root = 0; root < size; root++) {
            for (int node = rank[root] < 0 ? root : -1; node >= 0; ) {
                if (rank[node] < 0) {
                    rank[node] = enteredCount;
                    entered[enteredCount++] = node;
                }
                if (followed[node] == successors[node].length) {
                    end[node] = enteredCount;
                    left[leftCount++] = node;
                    node = parent[node];
                } else {
                    int next = successors[node][followed[node]++];
                    if (rank[next] < 0) {
                        parent[next] = node;
                        node = next;
                    }
                }
            }
        }
    }

    /** Whether the search came to {@code node} by way of {@code ancestor}, or they are the same. */
    boolean isAbove(int ancestor, int node) {
        return rank[ancestor] <= rank[node] && rank[node] < end[ancestor];
    }

    /** How many nodes can be reached from node 0. They are the first of {@link #entered}. */
    int reachable() {
        return end[0];
    }
}
