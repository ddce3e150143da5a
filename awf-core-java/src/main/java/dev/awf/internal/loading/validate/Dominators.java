package dev.awf.internal.loading.validate;

import java.util.Arrays;

/**
 * Finds the nodes that lie on every path from node 0 to another, by the algorithm of Lengauer and Tarjan with path
 * compression. Its arrays are indexed by depth-first rank, and hold ranks.
 */
final class Dominators {
    private final int[] semi;
    private final int[] ancestor;
    private final int[] lowest;
    private final int[] trail;

    private Dominators(int size) {
        semi = new int[size];
        ancestor = new int[size];
        lowest = new int[size];
        trail = new int[size];
        for (int rank = 0; rank < size; rank++) {
            semi[rank] = rank;
            lowest[rank] = rank;
            ancestor[rank] = -1;
        }
    }

    /** For each node, the nearest other one that dominates it; -1 for node 0 and those that it does not reach. */
    static int[] immediate(int[][] predecessors, DepthFirstOrder order) {
        int[] byRank = new Dominators(order.reachable()).solve(predecessors, order);
        int[] byNode = new int[predecessors.length];
        Arrays.fill(byNode, -1);
        for (int rank = 1; rank < byRank.length; rank++) {
            byNode[order.entered[rank]] = order.entered[byRank[rank]];
        }
        return byNode;
    }

    private int[] solve(int[][] predecessors, DepthFirstOrder order) {
        int size = semi.length;
        int[] dominator = new int[size];
        // For each rank, a linked list of those whose semidominator it is. Rank 0 is in none, and so ends a list.
        int[] firstWaiting = new int[size];
        int[] nextWaiting = new int[size];
        for (int rank = size - 1; rank > 0; rank--) {
            for (int before : predecessors[order.entered[rank]]) {
                if (order.rank[before] < size) {
                    semi[rank] = Math.min(semi[rank], semi[lowestAbove(order.rank[before])]);
                }
            }
            nextWaiting[rank] = firstWaiting[semi[rank]];
            firstWaiting[semi[rank]] = rank;
            int parent = order.rank[order.parent[order.entered[rank]]];
            ancestor[rank] = parent;
            for (int waiting = firstWaiting[parent]; waiting != 0; waiting = nextWaiting[waiting]) {
                int low = lowestAbove(waiting);
                dominator[waiting] = semi[low] < semi[waiting] ? low : parent;
            }
            firstWaiting[parent] = 0;
        }
        for (int rank = 1; rank < size; rank++) {
            dominator[rank] = dominator[rank] == semi[rank] ? semi[rank] : dominator[dominator[rank]];
        }
        return dominator;
    }

    /** Of a node and its ancestors so far, their root aside, the one with the lowest semidominator. */
    private int lowestAbove(int rank) {
        int length = 0;
        for (int at = rank; ancestor[at] >= 0 && ancestor[ancestor[at]] >= 0; at = ancestor[at]) {
            trail[length++] = at;
        }
        while (length > 0) {
            int at = trail[--length];
            if (semi[lowest[ancestor[at]]] < semi[lowest[at]]) {
                lowest[at] = lowest[ancestor[at]];
            }
            ancestor[at] = ancestor[ancestor[at]];
        }
        return lowest[rank];
    }
}
