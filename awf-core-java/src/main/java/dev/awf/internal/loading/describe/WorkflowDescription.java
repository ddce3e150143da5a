package dev.awf.internal.loading.describe;

import static java.util.Objects.requireNonNullElse;

import dev.awf.input.Input;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.spi.InputMetadata;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Describes a workflow's parts and dependencies, even if it is invalid. The description holds names, never values. */
public final class WorkflowDescription {
    private WorkflowDescription() {}

    public static Map<String, @Nullable Object> of(Loader loader, Origin origin) {
        Loader.Survey survey = loader.survey(origin);
        WorkflowModel workflow = survey.workflow();
        Map<String, State> states = workflow == null ? Map.of() : workflow.states();
        return new DocBuilder()
                .put("name", workflow == null || workflow.name().isEmpty() ? origin.name() : workflow.name())
                .put("summary", workflow == null ? "" : workflow.description())
                .put("inputs", workflow == null ? List.of() : inputs(workflow))
                .put("graph", graph(workflow == null ? "" : workflow.initial().name(), states))
                .put("dependencies", dependencies(survey.needs()))
                .put(
                        "issues",
                        survey.problems().stream()
                                .map(problem -> issue(problem, survey.tree()))
                                .toList())
                .build();
    }

    private static List<Object> inputs(WorkflowModel workflow) {
        return workflow.inputs().stream().map(WorkflowDescription::input).toList();
    }

    private static Object input(Input input) {
        return new DocBuilder()
                .put("name", input.name())
                .put("type", input.type().name().toLowerCase(Locale.ROOT))
                .put("required", input.isRequired())
                .put("description", input.description())
                .put("default", InputMetadata.shownDefault(input))
                .put("secret", input.isMasked())
                .build();
    }

    private static Object graph(String entry, Map<String, State> states) {
        Map<String, Integer> types = new TreeMap<>();
        Set<String> leaves = new TreeSet<>();
        long edges = 0;
        for (State state : states.values()) {
            types.merge(state.type().isEmpty() ? "unknown" : state.type(), 1, Integer::sum);
            long out = Stream.of(
                            state.routes().targets().stream(),
                            state.members().stream(),
                            state.action() instanceof Action.Group group
                                    ? group.finalStates().stream()
                                    : Stream.<StateRef>empty(),
                            Stream.ofNullable(state.compensate()))
                    .flatMap(targets -> targets)
                    .map(StateRef::name)
                    .filter(states::containsKey)
                    .distinct()
                    .count();
            edges += out;
            if (out == 0) {
                leaves.add(state.name());
            }
        }
        return new DocBuilder()
                .put("entry", entry)
                .put("node_count", states.size())
                .put("edge_count", edges)
                .put("leaves", List.copyOf(leaves))
                .put("node_types", types)
                .build();
    }

    private static Object dependencies(Map<String, Set<String>> needs) {
        Map<String, List<String>> other = new TreeMap<>();
        needs.forEach((kind, names) -> other.put(kind, List.copyOf(names)));
        DocBuilder all = new DocBuilder();
        for (String kind : List.of("channel", "connector", "provider")) {
            all.put(kind + "s", requireNonNullElse(other.remove(kind), List.of()));
        }
        return all.put("other", other).build();
    }

    private static Object issue(Problem problem, @Nullable Node tree) {
        return new DocBuilder()
                .put("level", problem.level() == Problem.Level.ERROR ? "error" : "warning")
                .put("path", tree == null ? "" : path(tree, problem.position()).replaceFirst("^\\.(states\\.)?", ""))
                .put("message", problem.message() + (problem.hint().isEmpty() ? "" : " (" + problem.hint() + ")"))
                .put("position", problem.position().toString())
                .build();
    }

    /** The keys that lead to a place, each after a dot: at every level, the last that starts no later than it. */
    private static String path(Node node, Position at) {
        Map<String, Node.Entry> children = new LinkedHashMap<>();
        if (node instanceof Node.Mapping map) {
            map.entries().forEach((key, entry) -> children.put("." + key, entry));
        } else if (node instanceof Node.Sequence list) {
            list.items()
                    .forEach(item -> children.put("[" + children.size() + "]", new Node.Entry(item.position(), item)));
        }
        Comparator<Position> order = Comparator.comparingInt(Position::line).thenComparingInt(Position::column);
        return children.entrySet().stream()
                .filter(child -> child.getValue()
                                .keyPosition()
                                .source()
                                .name()
                                .equals(at.source().name())
                        && order.compare(child.getValue().keyPosition(), at) <= 0)
                .max(Comparator.comparing(child -> child.getValue().keyPosition(), order))
                .map(child -> child.getKey() + path(child.getValue().value(), at))
                .orElse("");
    }
}
