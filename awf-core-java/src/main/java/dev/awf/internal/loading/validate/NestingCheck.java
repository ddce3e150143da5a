package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.StateRef;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Refuses states that lie inside each other deeper than the interpreter's stack can follow. It comes before the other
 * checks, whose work grows with the square of that depth.
 */
final class NestingCheck {
    static final int MAX_DEPTH = 250;

    private NestingCheck() {}

    /** Says whether the workflow is within the limit. */
    static boolean run(WorkflowModel workflow, Problems problems) {
        List<State> states = List.copyOf(workflow.states().values());
        Map<String, Integer> nodes = new HashMap<>();
        states.forEach(state -> nodes.put(state.name(), nodes.size()));
        int[][] inner = new int[states.size()][];
        for (int node = 0; node < inner.length; node++) {
            State state = states.get(node);
            List<StateRef> last = state.action() instanceof Action.Group group ? group.finalStates() : List.of();
            inner[node] = Stream.concat(state.members().stream(), last.stream())
                    .mapToInt(member -> nodes.getOrDefault(member.name(), -1))
                    .filter(member -> member >= 0)
                    .toArray();
        }
        int[] levels = new int[inner.length];
        for (int node : new DepthFirstOrder(inner).left) {
            for (int member : inner[node]) {
                levels[node] = Math.max(levels[node], levels[member] + 1);
            }
            if (levels[node] > MAX_DEPTH) {
                problems.error(
                        ErrorCode.INVALID_VALUE,
                        states.get(node).position(),
                        states.get(node).label() + " has states nested deeper than the limit of " + MAX_DEPTH
                                + " levels",
                        "let the states follow each other in one body");
                return false;
            }
        }
        return true;
    }
}
