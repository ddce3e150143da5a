package dev.awf.internal.tooling.test;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.journal.history.VisitPlan;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.tooling.stub.VisitNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A stored run's visits, with the states that they were of. What a resume has taken back or made afresh is left out. */
final class RecordedRun {
    private static final Pattern VARIABLE = Pattern.compile("\\benv\\.([A-Za-z_]\\w*)");

    private final History history = new History();
    private final Map<String, List<String>> retries = new HashMap<>();
    private final Map<String, WorkflowModel> byCall = new LinkedHashMap<>();

    /**
     * A visit that still counts.
     *
     * @param name the states around it and its own, with the index of each map's item
     */
    record Step(Visit visit, State state, List<VisitNames.Part> name) {}

    /** {@code workflow} is the run's own, and {@code loader} finds those that it has called. */
    RecordedRun(RunStore journal, String id, WorkflowModel workflow, Loader loader) {
        journal.read(id, event -> {
            history.apply(event);
            if (event.kind() == Event.Kind.STEP_RETRYING) {
                retries.computeIfAbsent(event.path(), path -> new ArrayList<>())
                        .add(Secrets.show(event.data().text("error")));
            }
        });
        byCall.put("", workflow);
        Map<Origin, WorkflowModel> callees = new HashMap<>();
        for (Visit visit : history.visits()) {
            VisitPlan.Callee callee = visit.callee();
            if (callee != null) {
                byCall.put(
                        visit.path(),
                        callees.computeIfAbsent(
                                callee.origin(), origin -> loader.load(origin).require()));
            }
        }
    }

    History history() {
        return history;
    }

    /** The environment variables that the workflows' own files name. */
    Set<String> variables() {
        return byCall.values().stream()
                .map(workflow -> workflow.definition().root())
                .distinct()
                .flatMap(tree -> VARIABLE.matcher(String.valueOf(tree.data())).results())
                .map(found -> found.group(1))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** In order of starting. */
    List<Step> steps() {
        List<Step> steps = new ArrayList<>();
        for (Visit visit : history.visits()) {
            List<Visit> around = around(visit);
            State state = visit.isItem() ? null : stateOf(visit, around);
            if (state != null && around.stream().allMatch(outer -> isInCountedAttempt(visit, outer))) {
                steps.add(new Step(visit, state, name(visit, around)));
            }
        }
        return steps;
    }

    /** The messages of the attempts before a visit's last. */
    List<String> earlierFailures(Visit visit) {
        List<String> all = retries.getOrDefault(visit.path(), List.of());
        return all.subList(Math.max(0, all.size() - (visit.attempt() - visit.firstAttempt())), all.size());
    }

    /** Outermost first, and without items. */
    private List<Visit> around(Visit visit) {
        List<Visit> around = new ArrayList<>();
        for (String path = VisitPaths.parent(visit.path()); !path.isEmpty(); path = VisitPaths.parent(path)) {
            Visit outer = history.at(path);
            if (outer != null) {
                around.add(0, outer);
            }
        }
        return around;
    }

    /** A resume grants attempts anew, and a test has only one round of them. */
    private static boolean isInCountedAttempt(Visit visit, Visit outer) {
        return IntStream.range(1, outer.firstAttempt())
                .noneMatch(attempt -> VisitPaths.isInAttempt(visit.path(), outer.path(), attempt));
    }

    /** Null if a called workflow has lost it since. A compensation may run outside the call whose state it is. */
    private @Nullable State stateOf(Visit visit, List<Visit> around) {
        WorkflowModel nearest = requireNonNull(byCall.get(""));
        for (Visit outer : around) {
            nearest = byCall.getOrDefault(outer.path(), nearest);
        }
        return Stream.concat(Stream.of(nearest), byCall.values().stream())
                .flatMap(workflow -> Stream.ofNullable(workflow.states().get(visit.state())))
                .filter(state -> state.type().equals(visit.type()))
                .findFirst()
                .orElse(null);
    }

    /** The rounds of a loop come one after another, so a list serves for them. */
    private static List<VisitNames.Part> name(Visit visit, List<Visit> around) {
        List<VisitNames.Part> parts = new ArrayList<>(VisitNames.visited(visit.path()));
        for (int depth = 0; depth < Math.min(around.size(), parts.size()); depth++) {
            if (!around.get(depth).type().equals("map")) {
                parts.set(depth, new VisitNames.Part(parts.get(depth).state(), null));
            }
        }
        return parts;
    }
}
