package dev.awf.internal.journal.history;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Body;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Route;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides where a resume restarts. Each visit is then either kept as it is, reopened (it goes on, with the finished
 * visits inside it) or forgotten (it runs again from its start).
 *
 * <p>Take a run whose loop failed in round 2, after which {@code on_failure} led to {@code alert} and a failure terminal:
 *
 * <pre>
 * plan            completed   kept
 * each            failed      reopened: the last visit from which success can be reached
 * each[0]/fix     completed   kept
 * each[1]/fix     completed   kept
 * each[2]/fix     failed      forgotten
 * alert           completed   forgotten: it came after the restart point
 * </pre>
 *
 * The interpreter then replays {@code plan} and rounds 0 and 1, and runs {@code each[2]/fix}. Had the run been killed
 * during {@code alert}, nothing that finished would be taken back, and only {@code alert} would run again.
 */
public final class Rewinder {
    /** Where a resume starts unless it is told otherwise. */
    public static final String CURRENT = "current";

    private static final String PREVIOUS = "previous";

    private final History history;
    private final Function<Origin, WorkflowModel> loader;
    private final List<String> forget = new ArrayList<>();
    private final List<String> reopen = new ArrayList<>();

    private final List<String> cleanups = new ArrayList<>();
    private final Set<Rewind.Renewal> renews = new HashSet<>();

    private Rewinder(History history, Function<Origin, WorkflowModel> loader) {
        this.history = history;
        this.loader = loader;
    }

    /**
     * Takes back from the history, though not from the store, what a resume must, and says what that was.
     *
     * @param from {@code current}, {@code previous} or a state's name
     * @param loader reads sub-workflows
     * @throws CodedException if there is no such step to start from, or what stays does not fit the workflow
     */
    public static Rewind rewind(
            History history, WorkflowModel workflow, String from, Function<Origin, WorkflowModel> loader) {
        return rewind(history, workflow, from, loader, false);
    }

    /** With {@code keepsTimeouts}, the time of the open states that enclose others runs on by the clock. */
    public static Rewind rewind(
            History history,
            WorkflowModel workflow,
            String from,
            Function<Origin, WorkflowModel> loader,
            boolean keepsTimeouts) {
        Rewinder rewinder = new Rewinder(history, loader);
        if (!keepsTimeouts) {
            rewinder.renews.add(Rewind.Renewal.TIMEOUTS);
        }
        if (history.hasEnded()) {
            rewinder.renews.add(Rewind.Renewal.ATTEMPTS);
        }
        Rewind rewind = rewinder.decide(workflow, from);
        CompatibilityCheck.check(history, workflow, loader);
        return rewind;
    }

    private Rewind decide(WorkflowModel workflow, String from) {
        List<Visit> top = history.root().children();
        List<Visit> undone = history.visits().stream()
                .filter(visit -> history.compensations.undoerOf(visit.path()) != null)
                .toList();
        boolean failed = history.restartPoint() != null;
        int current = failed ? restartIndex(top, workflow, false, history.restartPoint()) : unfinishedIndex(top);
        if (!from.equals(CURRENT)) {
            refuseDuringCleanup();
            forgetFrom(top, fromIndex(top, current, from));
        } else if (failed) {
            restart(top, current, workflow);
        } else {
            carryOn(history.root());
        }
        history.rewind(new Rewind(forget, reopen));
        if (history.hasEnded()) {
            new UndoRewinder(history, this::apply).rewind(history.root());
        }
        if (!history.isCompact()) {
            apply(new Rewind(ItemEdits.apply(history, workflow, loader), List.of()));
        }
        if (undone.stream().anyMatch(visit -> history.at(visit.path()) == null)) {
            renews.add(Rewind.Renewal.KEYS);
        }
        history.rewind(new Rewind(List.of(), List.of(), List.of(), renews));
        reopen.removeIf(path -> history.at(path) == null);
        return new Rewind(forget, reopen, cleanups, renews);
    }

    private void apply(Rewind step) {
        history.rewind(step);
        forget.addAll(step.forget());
        reopen.addAll(step.reopen());
        cleanups.addAll(step.cleanups());
    }

    private void refuseDuringCleanup() {
        boolean unfinished = !history.hasEnded()
                && (history.root().cleanup() != null
                        || history.visits().stream().anyMatch(visit -> visit.end == null && visit.cleanup() != null));
        if (unfinished) {
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT,
                    "cannot resume from an earlier state: the run has not finished its clean-up",
                    "first " + Remedy.RESUME_RUN.text());
        }
    }

    /** The path of the visit at which a run that has just failed would restart; empty if none is to be made again. */
    public static String restartPath(History history, WorkflowModel workflow) {
        List<Visit> top = history.root().children();
        return top.isEmpty() || hasArrived(top, workflow)
                ? ""
                : top.get(restartIndex(top, workflow, false, null)).path();
    }

    /** Whether the visits have led to a terminal of success, so that what failed came after them, such as its result. */
    private static boolean hasArrived(List<Visit> visits, WorkflowModel workflow) {
        Outcome last = visits.get(visits.size() - 1).outcome();
        State next = last != null && last.route() instanceof Route.To to
                ? workflow.states().get(to.state())
                : null;
        return next != null && next.action() instanceof Action.Terminal terminal && terminal.success();
    }

    /**
     * The last visit from which success can be reached, else the last. The workflow no longer says that of a state
     * that is gone: such a one is passed over only if it came after what was the restart point when the run failed.
     */
    private static int restartIndex(
            List<Visit> visits, WorkflowModel workflow, boolean inLoop, @Nullable Visit earlier) {
        StateGraph graph = new StateGraph(workflow);
        Map<String, Boolean> promising = new HashMap<>();
        int latestIfGone = earlier == null ? visits.size() : visits.indexOf(earlier);
        for (int i = visits.size() - 1; i >= 0; i--) {
            String state = visits.get(i).state();
            if (workflow.states().containsKey(state)
                    ? promising.computeIfAbsent(state, name -> graph.canSucceed(name, inLoop))
                    : i <= latestIfGone) {
                return i;
            }
        }
        return visits.size() - 1;
    }

    private static int unfinishedIndex(List<Visit> visits) {
        return visits.isEmpty() || visits.get(visits.size() - 1).isFinished() ? visits.size() : visits.size() - 1;
    }

    private static int fromIndex(List<Visit> top, int current, String from) {
        List<String> states = top.stream().map(Visit::state).toList();
        int index = from.equals(PREVIOUS) ? current - 1 : states.lastIndexOf(from);
        if (index < 0) {
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT,
                    from.equals(PREVIOUS)
                            ? "cannot resume from the previous step: no step ran before the current one"
                            : "cannot resume from '" + from + "': no such state ran at the top level of this run",
                    Suggestions.nearestOrAll(from, new LinkedHashSet<>(states)));
        }
        return index;
    }

    private void forgetFrom(List<Visit> visits, int index) {
        visits.subList(index, visits.size()).forEach(visit -> forget.add(visit.path()));
    }

    /** After a kill or a cancel, all that finished stays, failed or not. Says whether anything inside does. */
    private boolean carryOn(Visit visit) {
        if (visit.executed() != null && !visit.isFinished()) {
            return true; // Only its post hooks are left, so what it cancelled stays cancelled.
        }
        boolean keeps = visit.plan() != null
                || (history.isSeamless() && visit.announced) // Its run was handed over before its work began.
                || (visit.isItem() && !history.hasEnded()) // It has started, so max_failures lets it go on.
                || !visit.question.isEmpty()
                || visit.waiting != null
                || (visit.deadline != null && !(visit.encloses() && renews.contains(Rewind.Renewal.TIMEOUTS)))
                || (visit.attempt() > 1 && !(visit.children().isEmpty() && renews.contains(Rewind.Renewal.ATTEMPTS)));
        // A body whose clean-up is under way has ended for good. Only the clean-up goes on.
        Cleanup cleanup = history.hasEnded() ? null : visit.cleanup();
        keeps |= cleanup != null;
        for (Visit child : cleanup == null ? visit.currentChildren() : cleanup.visits()) {
            keeps |= child.isFinished() || keepIf(carryOn(child), child);
        }
        return keeps;
    }

    private boolean keepIf(boolean keeps, Visit visit) {
        (keeps ? reopen : forget).add(visit.path());
        return keeps;
    }

    /** Runs one visit of a sequence again and forgets those after it. Says whether anything of the sequence stays. */
    private boolean restart(List<Visit> sequence, int index, WorkflowModel workflow) {
        forgetFrom(sequence, index + 1);
        return again(sequence.get(index), workflow) || index > 0;
    }

    /** Runs a visit again, keeping what succeeded inside it unless it succeeded as a whole. */
    private boolean again(Visit visit, WorkflowModel workflow) {
        if (!visit.isFinished()) {
            return keepIf(carryOn(visit), visit);
        }
        State state = workflow.states().get(visit.state());
        List<Visit> inside = visit.currentChildren();
        Outcome outcome = requireNonNull(visit.outcome());
        if (state == null || inside.isEmpty()) {
            return keepIf(false, visit);
        }
        if (visit.isMap() && state.action() instanceof Action.ItemMap map) {
            return keepIf(againInMap(visit, map, workflow), visit);
        }
        boolean timedOut = !inside.get(inside.size() - 1).isFinished();
        if (timedOut && !(state.action() instanceof Action.Parallel)) {
            return keepIf(carryOn(visit), visit);
        }
        boolean succeeded = outcome.result().succeeded();
        if (visit.isItem() || state.action() instanceof Action.Group) {
            return keepIf(!succeeded && againInBody(inside, new Body(workflow, state)), visit);
        }
        VisitPlan.Callee callee = visit.callee();
        if (callee != null) {
            return keepIf(!succeeded && againInCall(inside, loader.apply(callee.origin())), visit);
        }
        return keepIf(
                visit.plan() != null
                        ? againInLoop(inside, outcome, workflow)
                        : !succeeded && againInFanOut(inside, workflow),
                visit);
    }

    private boolean againInCall(List<Visit> inside, WorkflowModel called) {
        return hasArrived(inside, called) || restart(inside, restartIndex(inside, called, false, null), called);
    }

    private boolean againInFanOut(List<Visit> members, WorkflowModel workflow) {
        boolean keeps = false;
        for (Visit member : members) {
            keeps |= member.hasSucceeded() || again(member, workflow);
        }
        return keeps;
    }

    /** A map can succeed although items have failed, and be routed to a failure for that. Those items then go on. */
    private boolean againInMap(Visit visit, Action.ItemMap map, WorkflowModel workflow) {
        List<Visit> items = visit.currentChildren();
        boolean isWhole = visit.hasSucceeded()
                && (map.strategy() == Action.Strategy.ANY_SUCCEED
                        || items.stream().allMatch(Visit::hasSucceeded));
        return !isWhole && againInFanOut(items, workflow);
    }

    /** If the states have all gone well, what failed came after them: a result, a {@code finally} or a commit. */
    private boolean againInBody(List<Visit> inside, Body body) {
        Visit last = inside.get(inside.size() - 1);
        Route route = requireNonNull(last.outcome()).route();
        boolean hasArrived = route instanceof Route.To to
                ? body.succeedsAfter(last.state(), to.state())
                : route == Route.None.ONWARD && body.succeedsAfter(last.state(), null);
        if (hasArrived) {
            return true;
        }
        StateGraph graph = new StateGraph(body.workflow());
        int index = inside.size() - 1;
        while (index >= 0 && !body.canSucceed(inside.get(index).state(), graph)) {
            index--;
        }
        return restart(inside, index < 0 ? inside.size() - 1 : index, body.workflow());
    }

    /** A loop that its body left for a failure counts as completed, but its earlier rounds are worth as much. */
    private boolean againInLoop(List<Visit> inside, Outcome outcome, WorkflowModel workflow) {
        Visit last = inside.get(inside.size() - 1);
        Route lastRoute = requireNonNull(last.outcome()).route();
        boolean left = outcome.result().succeeded() && isSameWay(lastRoute, outcome.route());
        if (!left && outcome.result().succeeded()) {
            return false;
        }
        if (!left && lastRoute != Route.None.UNHANDLED) {
            return true; // The loop failed between rounds, in a condition of its own.
        }
        List<Visit> round = history.in(last.scope());
        int index = left ? restartIndex(round, workflow, true, null) : round.size() - 1;
        return restart(round, index, workflow) || inside.size() > round.size();
    }

    private static boolean isSameWay(@Nullable Route inner, @Nullable Route outer) {
        return inner instanceof Route.To to
                ? outer instanceof Route.To same && to.state().equals(same.state())
                : inner instanceof Route.Stop;
    }
}
