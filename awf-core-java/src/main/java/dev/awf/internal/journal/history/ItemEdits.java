package dev.awf.internal.journal.history;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Body;
import dev.awf.internal.language.model.LoopItems;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.spi.Route;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a resume makes of an edit to the list of a {@code for_each} or a {@code map} that is under way. The edit
 * is taken if the finished items are unchanged. The interpreter finds the decision in the loop's {@link Visit}.
 */
final class ItemEdits {
    private final History history;
    private final Function<Origin, WorkflowModel> loader;
    private final Remedy restart;
    private final Set<String> outdated = new LinkedHashSet<>();

    private ItemEdits(History history, Function<Origin, WorkflowModel> loader, Remedy restart) {
        this.restart = restart;
        this.history = history;
        this.loader = loader;
    }

    /** Marks the loops of a rewound history. Gives the visits to forget: those made for an item that is now another. */
    static List<String> apply(History history, WorkflowModel workflow, Function<Origin, WorkflowModel> loader) {
        return apply(history, workflow, loader, Remedy.RESUME_FROM);
    }

    /** {@code restart} is what a warning offers, with the state to start from. */
    static List<String> apply(
            History history, WorkflowModel workflow, Function<Origin, WorkflowModel> loader, Remedy restart) {
        ItemEdits edits = new ItemEdits(history, loader, restart);
        edits.lookInside(history.root(), workflow);
        return List.copyOf(edits.outdated);
    }

    private void lookInside(Visit visit, WorkflowModel workflow) {
        for (Visit child : visit.currentChildren()) {
            State state = workflow.states().get(child.state());
            if (child.end == null
                    && child.executed == null
                    && state != null
                    && state.type().equals(child.type())
                    && !outdated.contains(child.path())) {
                if (state.action() instanceof Action.Loop loop) {
                    Body body = new Body(workflow, state);
                    compare(child, loop.items(), (was, now) -> editLoop(child, body, was, now));
                } else if (child.isMap() && state.action() instanceof Action.ItemMap map) {
                    compare(child, map.items(), (was, now) -> editMap(child, was, now));
                }
                VisitPlan.Callee callee = child.callee();
                lookInside(child, callee == null ? workflow : loader.apply(callee.origin()));
            }
        }
    }

    /** {@code edit} gets the fingerprints of the items as they were and are, if those differ. */
    private void compare(Visit visit, @Nullable TemplatedValue items, BiConsumer<List<String>, List<String>> edit) {
        Doc plan = visit.plan;
        List<@Nullable Object> listed = items == null ? null : LoopItems.listed(items);
        if (plan == null || items == null || listed == null) {
            return;
        }
        List<String> was = fingerprints(plan, items);
        List<String> now = LoopItems.fingerprints(listed, plan.whole("limit"));
        if (was != null && !was.equals(now)) {
            edit.accept(was, now);
        }
    }

    private void editMap(Visit visit, List<String> was, List<String> now) {
        List<String> begun = new ArrayList<>();
        for (int index = 0; index < was.size(); index++) {
            Visit item = history.at(VisitPaths.item(visit.path(), visit.attempt, index));
            if (item != null && !(index < now.size() && was.get(index).equals(now.get(index)))) {
                if (item.isFinished()) {
                    keepList(visit, index);
                    return;
                }
                begun.add(item.path());
            }
        }
        visit.takesEditedItems = true;
        outdated.addAll(begun);
        if (!begun.isEmpty()) {
            visit.itemsWarning = State.label(visit.state()) + ": its list has changed, so what was begun for "
                    + String.join(", ", begun) + " does not count";
        }
    }

    private void keepList(Visit visit, int index) {
        visit.itemsWarning = label(visit, index) + " has changed since it finished, so the "
                + (visit.isMap() ? "map" : "loop") + " keeps the list that it began with;"
                + " to use the new list, undo that change, or "
                + restart.text(VisitPaths.states(visit.path()).get(0));
    }

    private static String label(Visit visit, int index) {
        String item = visit.isMap() ? VisitPaths.item(visit.path(), visit.attempt, index) : String.valueOf(index + 1);
        return State.label(visit.state()) + ": item " + item;
    }

    private void editLoop(Visit visit, Body body, List<String> was, List<String> now) {
        int same = 0;
        while (same < Math.min(was.size(), now.size()) && was.get(same).equals(now.get(same))) {
            same++;
        }
        List<Visit> round = history.in(VisitPaths.round(visit.path(), visit.attempt, same));
        if (!round.isEmpty() && isFinished(round, visit, body)) {
            keepList(visit, same);
            return;
        }
        visit.takesEditedItems = true;
        round.forEach(made -> outdated.add(made.path()));
        if (!round.isEmpty()) {
            visit.itemsWarning = label(visit, same) + " has changed, so the round that was begun for it does not count";
        }
    }

    /** A plan without any has only values, which stand for what was written unless a template or a secret is in them. */
    private static @Nullable List<String> fingerprints(Doc plan, TemplatedValue items) {
        if (plan.has("fingerprints")) {
            return plan.texts("fingerprints");
        }
        List<@Nullable Object> values = Values.list(plan.get("items"));
        boolean comparable = items.templates().isEmpty() && values.equals(Values.mapText(values, Secrets::show));
        return comparable ? LoopItems.fingerprints(values, values.size()) : null;
    }

    private static boolean isFinished(List<Visit> round, Visit visit, Body body) {
        Visit last = round.get(round.size() - 1);
        if (!last.equals(visit.children.get(visit.children.size() - 1))) {
            return true;
        }
        if (!last.isFinished()) {
            return false;
        }
        Route route = requireNonNull(last.outcome()).route();
        if (route instanceof Route.To to && !to.state().equals(visit.state())) {
            return body.positionOf(to.state(), 0) < 0;
        }
        return route != Route.None.UNHANDLED
                && last.state().equals(body.at(body.size() - 1).name());
    }
}
