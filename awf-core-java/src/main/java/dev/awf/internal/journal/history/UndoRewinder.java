package dev.awf.internal.journal.history;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Takes back the clean-ups of the workflows, groups and items that a resume reopens, and with them the visits that they have undone.
 *
 * <p>If {@code each[1]/book} is the earliest undone visit, it is forgotten with all that follows it in {@code each},
 * {@code each} is reopened, and all that follows {@code each} is forgotten. The other branches of a parallel and
 * the other items of a map do not follow one, so they stay unless they have been undone too.
 */
final class UndoRewinder {
    private final History history;
    private final Consumer<Rewind> apply;
    private final Map<Visit, Visit> undoneBy = new HashMap<>();

    /** {@code apply} must also apply each step to the history. */
    UndoRewinder(History history, Consumer<Rewind> apply) {
        this.history = history;
        this.apply = apply;
        for (Visit visit : history.visits()) {
            Visit undoer = history.compensations.undoerOf(visit.path());
            if (undoer != null) {
                undoneBy.put(undoer, visit);
            }
        }
    }

    /** Outermost first, since taking back a visit reopens the calls around it. */
    void rewind(Visit open) {
        Cleanup cleanup = open.cleanup();
        if (cleanup != null) {
            List<Visit> oldestFirst = new ArrayList<>(cleanup.visits());
            Collections.reverse(oldestFirst);
            for (Visit undoer : oldestFirst) {
                Visit undone = undoneBy.get(undoer);
                if (undone != null && history.at(undone.path()) != null) {
                    restartAt(undone);
                }
            }
            List<String> paths = cleanup.visits().stream().map(Visit::path).toList();
            apply.accept(new Rewind(paths, List.of(), List.of(open.innerScope()), Set.of()));
        }
        for (Visit child : open.currentChildren()) {
            if (child.end == null && child.executed == null) {
                rewind(child);
            }
        }
    }

    private void restartAt(Visit undone) {
        Visit first = undone;
        // An earlier attempt cannot be entered again, so the visit that has made it starts over.
        for (Visit inner = undone; !inner.path().isEmpty(); inner = history.tree.parentOf(inner.path())) {
            Visit outer = history.tree.parentOf(inner.path());
            first = VisitPaths.isInAttempt(inner.path(), outer.path(), outer.attempt()) ? first : outer;
        }
        List<String> forget = new ArrayList<>(List.of(first.path()));
        List<String> reopen = new ArrayList<>();
        for (Visit inner = first; !inner.path().isEmpty(); inner = history.tree.parentOf(inner.path())) {
            Visit outer = history.tree.parentOf(inner.path());
            if (!outer.isFanOut()) {
                List<Visit> all = outer.children;
                all.subList(all.indexOf(inner) + 1, all.size()).forEach(later -> forget.add(later.path()));
            }
            if (!outer.path().isEmpty()) {
                reopen.add(outer.path());
            }
        }
        apply.accept(new Rewind(forget, reopen));
    }
}
