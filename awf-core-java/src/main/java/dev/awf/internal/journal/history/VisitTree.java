package dev.awf.internal.journal.history;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A history's visits: each under the one that encloses it, and by path and by scope. */
final class VisitTree {
    private final Visit root = new Visit("", "", "", Instant.EPOCH);
    private final Map<String, Visit> byPath = new LinkedHashMap<>();
    private final Map<String, List<Visit>> byScope = new HashMap<>();

    Visit root() {
        return root;
    }

    @Nullable
    Visit at(String path) {
        return byPath.get(path);
    }

    /** The run itself stands for a path that no visit has. */
    Visit atOrRoot(String path) {
        return byPath.getOrDefault(path, root);
    }

    List<Visit> in(String scope) {
        return byScope.getOrDefault(scope, List.of());
    }

    Collection<Visit> all() {
        return byPath.values();
    }

    /** A path alone cannot tell whether {@code each[2]/} is the scope of an item, or of a loop's round. */
    Visit parentOf(String path) {
        String around = VisitPaths.isItem(path) ? null : VisitPaths.roundOrItemAround(path);
        Visit item = around == null ? null : byPath.get(around);
        return item != null ? item : atOrRoot(VisitPaths.parent(path));
    }

    void add(Visit visit, Visit parent) {
        byPath.put(visit.path(), visit);
        byScope.computeIfAbsent(visit.scope(), scope -> new ArrayList<>()).add(visit);
        siblings(visit.path(), parent).add(visit);
    }

    /** The list that holds the visit at this path. The visits of a clean-up are not among a workflow's own. */
    private static List<Visit> siblings(String path, Visit parent) {
        String cleaned = VisitPaths.cleanedScope(path);
        Cleanup cleanup = cleaned == null ? null : parent.cleanups.get(cleaned);
        return cleanup == null ? parent.children : cleanup.visits();
    }

    /** Takes out the visits at these paths, with all that they enclose, and gives them all, outermost first. */
    Set<Visit> remove(List<String> paths) {
        Set<Visit> removed = new LinkedHashSet<>();
        Set<List<Visit>> holders = Collections.newSetFromMap(new IdentityHashMap<>());
        for (String path : paths) {
            Visit visit = byPath.get(path);
            if (visit != null) {
                Visit parent = parentOf(path);
                holders.add(siblings(path, parent));
                parent.executed = null; // Its result came from the visit that is gone.
                remove(visit, removed, holders);
            }
        }
        holders.forEach(holder -> holder.removeIf(removed::contains));
        return removed;
    }

    private void remove(Visit visit, Set<Visit> removed, Set<List<Visit>> holders) {
        removed.add(visit);
        holders.add(requireNonNull(byScope.get(visit.scope())));
        byPath.remove(visit.path());
        visit.children.forEach(child -> remove(child, removed, holders));
        visit.cleanups.values().forEach(cleanup -> cleanup.visits().forEach(each -> remove(each, removed, holders)));
    }
}
