package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Hook;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.StateRef;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks how states are joined: routes, bodies, branches and terminals. */
final class StructureCheck {
    private final WorkflowModel workflow;
    private final StateGraph graph;
    private final Problems problems;
    private final DeclaredNames states;
    private final Set<String> inLoops = new HashSet<>();
    private final Set<String> inItemsOrGroups = new HashSet<>();
    /** The states that {@code finally} or {@code compensate} names, and that no route leads to. */
    private final Set<String> onlyCleanUp = new HashSet<>();

    /** Whether a route is wrong, which would also make its real target look unreachable. */
    private boolean misrouted;

    StructureCheck(WorkflowModel workflow, StateGraph graph, Problems problems) {
        this.workflow = workflow;
        this.graph = graph;
        this.problems = problems;
        states = new DeclaredNames(workflow.states().keySet());
    }

    void run() {
        for (State state : workflow.states().values()) {
            checkMembers(state);
            StateRef undo = state.compensate();
            if (undo != null) {
                checkCleanUp(undo, state.label() + " is compensated by");
            }
            if (state.action() instanceof Action.Group group) {
                checkFinally(group.finalStates(), state);
            }
            if (StateGraph.confinesRoutes(state)) {
                misrouted |= !new BodyCheck(workflow, state, problems).run();
            }
        }
        checkFinally(workflow.finalStates(), null);
        if (!onlyCleanUp.isEmpty()) {
            onlyCleanUp.removeAll(graph.routed());
        }
        boolean mayEnd = false;
        for (State state : workflow.states().values()) {
            checkRoutes(state);
            mayEnd |= mayEnd(state);
        }
        if (!mayEnd && !workflow.states().isEmpty()) {
            problems.error(
                    ErrorCode.INVALID_TRANSITION,
                    workflow.position(),
                    MessageEndings.NO_TERMINAL,
                    "add one, such as done: {type: terminal}");
        }
        StateRef initial = workflow.initial();
        if (!initial.name().isEmpty() && exists(initial, "'initial' is", Problem.Level.ERROR) && !misrouted) {
            checkReachable();
            if (mayEnd && !inItemsOrGroups.isEmpty()) {
                checkOwnEnding();
            }
        }
    }

    private static boolean mayEnd(State state) {
        return state.action() instanceof Action.Terminal
                || state.routes().stop() != null
                || state.type().isEmpty();
    }

    private void checkOwnEnding() {
        Set<String> confined = graph.confined();
        if (workflow.states().values().stream()
                .noneMatch(state -> mayEnd(state) && (state.type().isEmpty() || !confined.contains(state.name())))) {
            problems.error(
                    ErrorCode.INVALID_TRANSITION,
                    workflow.position(),
                    "the workflow cannot end: a terminal that a body goes to ends only that item or group",
                    "route from the map or group itself to a terminal");
        }
    }

    /** {@code group} is null for the workflow's own. */
    private void checkFinally(List<StateRef> finalStates, @Nullable State group) {
        Set<String> listed = new HashSet<>();
        for (StateRef last : finalStates) {
            String role = group == null ? "'finally' has" : "'finally' of " + group.label() + " has";
            checkCleanUp(last, role);
            String subject = role + " '" + last.name() + "'";
            if (workflow.states().containsKey(last.name()) && !listed.add(last.name())) {
                problems.error(ErrorCode.INVALID_VALUE, last.position(), subject + " twice", "");
            } else if (group != null && graph.contents(last.name()).contains(group.name())) {
                problems.error(ErrorCode.CYCLE_DETECTED, last.position(), subject + ", and so contains itself", "");
            }
        }
    }

    private void checkMembers(State state) {
        boolean hasBody = !(state.action() instanceof Action.Parallel);
        Set<String> listed = new HashSet<>();
        for (StateRef member : state.members()) {
            if (hasBody) {
                (state.action() instanceof Action.Loop ? inLoops : inItemsOrGroups).add(member.name());
            }
            String role = state.label() + (hasBody ? " has in its body" : " has the branch");
            if (!exists(member, role, Problem.Level.ERROR)) {
                continue;
            }
            String subject = role + " '" + member.name() + "'";
            if (workflow.state(member.name()).action() instanceof Action.Terminal) {
                String hint = hasBody ? "route to it from a body state" : "route to it from the parallel";
                problems.error(ErrorCode.INVALID_VALUE, member.position(), subject + ", which is a terminal", hint);
            } else if (!listed.add(member.name()) && !hasBody) {
                problems.error(ErrorCode.INVALID_VALUE, member.position(), subject + " twice", "");
            } else if (graph.contents(member.name()).contains(state.name())) {
                problems.error(ErrorCode.CYCLE_DETECTED, member.position(), subject + ", and so contains itself", "");
            }
        }
    }

    private void checkCleanUp(StateRef reference, String role) {
        if (!exists(reference, role, Problem.Level.ERROR)) {
            return;
        }
        onlyCleanUp.add(reference.name());
        if (workflow.state(reference.name()).action() instanceof Action.Terminal) {
            problems.error(
                    ErrorCode.INVALID_VALUE,
                    reference.position(),
                    role + " '" + reference.name() + "', which is a terminal",
                    "name a state that does the clean-up");
        }
    }

    private void checkRoutes(State state) {
        Routes routes = state.routes();
        Set<StateRef> lenient = Collections.newSetFromMap(new IdentityHashMap<>());
        if (inLoops.contains(state.name()) && !inItemsOrGroups.contains(state.name())) {
            routes.transitions().forEach(transition -> lenient.add(transition.target()));
        }
        for (StateRef target : routes.targets()) {
            exists(
                    target,
                    state.label() + " goes to",
                    lenient.contains(target) ? Problem.Level.WARNING : Problem.Level.ERROR);
        }
        boolean needsRoute = !(state.action() instanceof Action.Terminal)
                && !state.type().isEmpty()
                && !graph.isMember(state.name())
                && !onlyCleanUp.contains(state.name());
        if (needsRoute && routes.isEmpty() && graph.exits(state.name()).isEmpty()) {
            problems.add(new Problem(
                    state.type().equals(Hook.STEP_TYPE) ? Problem.Level.ERROR : Problem.Level.WARNING,
                    ErrorCode.INVALID_TRANSITION,
                    state.position(),
                    state.label() + MessageEndings.NO_ROUTE,
                    "add on_success, on_failure or transitions"));
        }
    }

    private boolean exists(StateRef reference, String role, Problem.Level level) {
        if (workflow.states().containsKey(reference.name())) {
            return true;
        }
        misrouted |= level == Problem.Level.ERROR;
        problems.add(new Problem(
                level,
                ErrorCode.MISSING_STATE,
                reference.position(),
                role + " '" + reference.name() + "', which does not exist",
                states.didYouMean(reference.name())));
        return false;
    }

    private void checkReachable() {
        Set<String> routed = graph.routed();
        Set<String> cleanUp = graph.cleanUp();
        for (State state : workflow.states().values()) {
            if (routed.contains(state.name())) {
                continue;
            }
            if (cleanUp.contains(state.name())) {
                checkIgnored(state);
            } else {
                problems.warning(
                        ErrorCode.UNREACHABLE_STATE, state.position(), "no path leads to " + state.label(), "");
            }
        }
    }

    /** Warns of the keys that have no effect on a state that runs only as clean-up. */
    private void checkIgnored(State state) {
        Routes routes = state.routes();
        if (!graph.isMember(state.name()) && (!routes.targets().isEmpty() || routes.stop() != null)) {
            problems.warning(
                    ErrorCode.INVALID_TRANSITION,
                    state.position(),
                    state.label() + " runs only as clean-up, so its routes are ignored",
                    "remove them; to clean up in several steps, use a group");
        }
        StateRef undo = state.compensate();
        if (undo != null) {
            problems.warning(
                    ErrorCode.INVALID_VALUE,
                    undo.position(),
                    state.label() + " runs only as clean-up, which is never undone",
                    "remove 'compensate'");
        }
    }
}
