package dev.awf.internal.language.model;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The order of the states in a loop, group or map. They run as they are listed, unless a route jumps within the list
 * or leaves it. A route to the state that owns them goes on to the next in the list.
 */
public record Body(WorkflowModel workflow, State owner) {
    public int size() {
        return owner.members().size();
    }

    public State at(int position) {
        return workflow.state(owner.members().get(position).name());
    }

    /** The state's first position at or after {@code from}, else its first position, else -1. */
    public int positionOf(String state, int from) {
        for (int i = 0; i < size(); i++) {
            int position = (from + i) % size();
            if (owner.members().get(position).name().equals(state)) {
                return position;
            }
        }
        return -1;
    }

    /** Where a route to {@code target} leads from a position: {@link #size} past the last state, and -1 outside. */
    public int follow(int position, String target) {
        return follow(position, target, positionOf(target, position + 1));
    }

    /** The same, for a caller that knows the target's next position {@code within} the list. */
    public int follow(int position, String target, int within) {
        boolean onward = target.equals(owner.name()) || !workflow.states().containsKey(target);
        return within < 0 && onward ? position + 1 : within;
    }

    /** Whether a group or an item that is at this state can still end well. */
    public boolean canSucceed(String state, StateGraph graph) {
        Set<Integer> seen = new HashSet<>(List.of(-1));
        Deque<Integer> queue = new ArrayDeque<>(List.of(positionOf(state, 0)));
        while (!queue.isEmpty()) {
            int position = queue.remove();
            if (position == size()) {
                return true;
            }
            if (seen.add(position)) {
                for (String target : graph.exits(at(position).name())) {
                    if (isSuccess(target)) {
                        return true;
                    }
                    queue.add(follow(position, target));
                }
                if (at(position).routes().onward() == null) {
                    queue.add(position + 1);
                }
            }
        }
        return false;
    }

    /** Whether this route from a state ends a group or an item well; a null {@code target} stands for no route. */
    public boolean succeedsAfter(String state, @Nullable String target) {
        boolean isLast = at(size() - 1).name().equals(state);
        return target == null ? isLast : isSuccess(target) || (isLast && follow(size() - 1, target) == size());
    }

    private boolean isSuccess(String name) {
        State state = workflow.states().get(name);
        return state != null && state.action() instanceof Action.Terminal end && end.success();
    }
}
