package dev.awf.internal.language.model;

import dev.awf.internal.language.schema.StateRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The graph of a workflow's states and routes. It tolerates an invalid workflow: a route to a missing state is left
 * out.
 */
public final class StateGraph {
    private final WorkflowModel workflow;
    private final Map<String, Set<String>> contents = new HashMap<>();
    private final Map<String, Set<String>> exits = new HashMap<>();
    private @Nullable Set<String> topLevel;
    private @Nullable Set<String> routed;
    private @Nullable Set<String> cleanUp;
    private @Nullable Set<String> allMembers;
    private @Nullable Map<String, List<State>> undoing;

    public StateGraph(WorkflowModel workflow) {
        this.workflow = workflow;
    }

    /**
     * The states that run inside this one, at any depth, with the terminals that end an item or a group there. It is
     * among them only if it contains itself.
     */
    public Set<String> contents(String name) {
        Set<String> known = contents.get(name);
        if (known == null) {
            List<String> parts = parts(name);
            known = parts.isEmpty() ? Set.of() : closure(parts, this::parts);
            contents.put(name, known);
        }
        return known;
    }

    /** Those of {@link #contents} whose results the states inside this one share, which leaves out an inner map's. */
    public Set<String> sharedContents(String name) {
        return closure(parts(name), inner -> isMap(inner) ? List.of() : parts(inner));
    }

    public boolean isMap(String name) {
        return workflow.state(name).action() instanceof Action.ItemMap;
    }

    /** Whether it is a map or a group, whose body no route can leave. */
    public static boolean confinesRoutes(State state) {
        return state.action() instanceof Action.ItemMap || state.action() instanceof Action.Group;
    }

    /** The states in which a terminal or an inline {@code on_failure} ends only an item or a group, never the workflow. */
    public Set<String> confined() {
        Set<String> confined = new HashSet<>();
        for (State state : workflow.states().values()) {
            if (confinesRoutes(state)) {
                confined.addAll(contents(state.name()));
            }
        }
        if (!confined.isEmpty()) {
            confined.removeAll(
                    closure(topLevel(), name -> confinesRoutes(workflow.state(name)) ? List.of() : members(name)));
        }
        return confined;
    }

    private List<String> members(String name) {
        State state = workflow.states().get(name);
        return state == null ? List.of() : existing(state.members());
    }

    /** Its members, and for a map or a group the terminals that they go to. */
    private List<String> routedParts(String name) {
        List<String> members = members(name);
        if (members.isEmpty() || !confinesRoutes(workflow.state(name))) {
            return members;
        }
        List<String> parts = new ArrayList<>(members);
        for (String member : members) {
            for (String target : exits(member)) {
                if (workflow.state(target).action() instanceof Action.Terminal) {
                    parts.add(target);
                }
            }
        }
        return parts;
    }

    private List<String> parts(String name) {
        List<String> last = finalStates(name);
        if (last.isEmpty()) {
            return routedParts(name);
        }
        List<String> parts = new ArrayList<>(routedParts(name));
        parts.addAll(last);
        return parts;
    }

    /** Where routing can lead from this state: its own targets, and those by which its body can leave it. */
    public Set<String> exits(String name) {
        Set<String> known = exits.get(name);
        if (known != null) {
            return known;
        }
        State state = workflow.state(name);
        Set<String> targets = new LinkedHashSet<>(existing(state.routes().targets()));
        exits.put(name, targets); // Before the body is looked at, in case the loop contains itself.
        if (state.action() instanceof Action.Loop) {
            Set<String> body = new HashSet<>(members(name));
            for (String member : members(name)) {
                for (String target : List.copyOf(exits(member))) {
                    if (!target.equals(name) && !body.contains(target)) {
                        targets.add(target);
                    }
                }
            }
        }
        return targets;
    }

    /** The states that routes alone lead to from the initial one, which is first. */
    public Set<String> topLevel() {
        if (topLevel == null) {
            topLevel = closure(existing(List.of(workflow.initial())), this::exits);
        }
        return topLevel;
    }

    /** The states that routes lead to, and those that run inside them other than as clean-up. */
    public Set<String> routed() {
        if (routed == null) {
            routed = closure(topLevel(), this::routedParts);
        }
        return routed;
    }

    /** Whether a body lists this state, or it is a branch. */
    public boolean isMember(String name) {
        if (allMembers == null) {
            allMembers = new HashSet<>();
            for (String outer : workflow.states().keySet()) {
                allMembers.addAll(members(outer));
            }
        }
        return allMembers.contains(name);
    }

    /** The states that {@code finally} names, in order. */
    public List<String> finalStates() {
        return existing(workflow.finalStates());
    }

    /** The states that a group's {@code finally} names, in order; empty for any other state. */
    public List<String> finalStates(String name) {
        State state = workflow.states().get(name);
        return state != null && state.action() instanceof Action.Group group
                ? existing(group.finalStates())
                : List.of();
    }

    /** For each state that {@code compensate} names, the routed states whose visits it undoes. */
    public Map<String, List<State>> undoing() {
        if (undoing != null) {
            return undoing;
        }
        undoing = new LinkedHashMap<>();
        for (String name : routed()) {
            State state = workflow.state(name);
            StateRef undo = state.compensate();
            if (undo != null && workflow.states().containsKey(undo.name())) {
                undoing.computeIfAbsent(undo.name(), first -> new ArrayList<>()).add(state);
            }
        }
        return undoing;
    }

    /** The states that can run as clean-up, and those that run inside them. */
    public Set<String> cleanUp() {
        if (cleanUp != null) {
            return cleanUp;
        }
        List<String> named = new ArrayList<>(undoing().keySet());
        named.addAll(finalStates());
        for (String name : routed()) {
            named.addAll(finalStates(name));
        }
        cleanUp = closure(named, this::parts);
        return cleanUp;
    }

    /**
     * Whether a run that is at this state can still end well.
     *
     * @param inLoop whether the state runs in a loop's body, where having no route means going on
     */
    public boolean canSucceed(String name, boolean inLoop) {
        Set<String> reached = closure(List.of(name), inLoop ? this::exitsOrOnwards : this::exits);
        return reached.stream()
                .anyMatch(state -> workflow.state(state).action() instanceof Action.Terminal end && end.success());
    }

    private Collection<String> exitsOrOnwards(String name) {
        Routes routes = workflow.state(name).routes();
        Set<String> next = new HashSet<>(exits(name));
        if (routes.onSuccess() == null && routes.transitions().stream().noneMatch(Routes.Transition::always)) {
            for (State outer : workflow.states().values()) {
                if (members(outer.name()).contains(name)) {
                    next.add(outer.name());
                }
            }
        }
        return next;
    }

    private List<String> existing(List<StateRef> references) {
        List<String> names = new ArrayList<>();
        for (StateRef reference : references) {
            if (workflow.states().containsKey(reference.name())) {
                names.add(reference.name());
            }
        }
        return names;
    }

    private static Set<String> closure(Collection<String> start, Function<String, Collection<String>> next) {
        Set<String> seen = new LinkedHashSet<>(start);
        Deque<String> queue = new ArrayDeque<>(start);
        while (!queue.isEmpty()) {
            for (String name : next.apply(queue.poll())) {
                if (seen.add(name)) {
                    queue.add(name);
                }
            }
        }
        return Collections.unmodifiableSet(seen);
    }
}
