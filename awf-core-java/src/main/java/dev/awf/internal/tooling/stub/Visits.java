package dev.awf.internal.tooling.stub;

import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Route;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Where a test's run went.
 *
 * @param route the top-level states in the order of their visits, with the terminal
 * @param paths those of all visits, in order of starting, and then of the terminals that they led to
 */
public record Visits(List<String> route, List<String> paths) {
    public static final Visits NONE = new Visits(List.of(), List.of());

    public static Visits of(History history) {
        List<Visit> visits =
                history.visits().stream().filter(visit -> !visit.isItem()).toList();
        List<String> paths = new ArrayList<>(visits.stream().map(Visit::path).toList());
        Set<String> visited = visits.stream().map(Visit::state).collect(Collectors.toSet());
        for (Visit visit : visits) {
            Outcome outcome = visit.outcome();
            if (outcome != null && outcome.route() instanceof Route.To next && !visited.contains(next.state())) {
                paths.add(VisitPaths.visit(visit.scope(), next.state(), 1));
            }
        }
        return new Visits(history.route(), paths);
    }

    /** How often a state, at any depth, was visited. {@code each[2]/test} counts only the visits in that item. */
    public int count(String name) {
        long times = paths.stream().filter(path -> VisitNames.names(name, path)).count();
        return Math.max((int) times, Collections.frequency(route, name));
    }
}
