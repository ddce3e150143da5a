package dev.awf.internal.tooling.stub;

import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.TaskAttempt;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How a test names visits: {@code test}, {@code deploy/test} for those inside {@code deploy}, or {@code each[2]/test} for one item's. */
public final class VisitNames {
    private static final Pattern INDEXED = Pattern.compile("(.+)\\[(\\d{1,18})]");

    /** A state on a visit's path or in a test's name for one, with the index of its item or round if it has one. */
    public record Part(String state, @Nullable Long index) {
        /** With no index, it stands for every item. */
        boolean matches(Part visited) {
            return state.equals(visited.state) && (index == null || index.equals(visited.index));
        }

        @Override
        public String toString() {
            return index == null ? state : state + "[" + index + "]";
        }
    }

    private VisitNames() {}

    static List<Part> parts(String name) {
        List<Part> parts = new ArrayList<>();
        for (String part : name.split("/", -1)) {
            Matcher indexed = INDEXED.matcher(part);
            parts.add(
                    indexed.matches()
                            ? new Part(indexed.group(1), Long.valueOf(indexed.group(2)))
                            : new Part(part, null));
        }
        return parts;
    }

    /** The name that stands for the same state in every item. */
    public static String inAnyItem(String name) {
        return parts(name).stream().map(Part::state).collect(Collectors.joining("/"));
    }

    /** Whether this is a name of the visit at the path. */
    public static boolean names(String name, String path) {
        return names(name, visited(path));
    }

    private static boolean names(String name, List<Part> visited) {
        return visited.get(visited.size() - 1).state().equals(name) || ends(parts(name), visited);
    }

    /** Whether the last parts match, and the other wanted ones are around the visit in this order. */
    static boolean ends(List<Part> wanted, List<Part> visited) {
        int found = 0;
        for (Part outer : visited.subList(0, visited.size() - 1)) {
            found += found < wanted.size() - 1 && wanted.get(found).matches(outer) ? 1 : 0;
        }
        return found == wanted.size() - 1 && wanted.get(found).matches(visited.get(visited.size() - 1));
    }

    /** Whether the visit at this path is directly inside the state or item that has this name. */
    public static boolean encloses(String name, String path) {
        List<Part> visited = visited(path);
        return visited.size() > 1 && names(name, visited.subList(0, visited.size() - 1));
    }

    /** The items of maps that an attempt runs in, outermost first. The rounds of loops are left out. */
    static List<Part> itemsAround(TaskAttempt work) {
        List<Part> visited = visited(work.path());
        List<Part> items = new ArrayList<>();
        for (int depth = 0; depth < visited.size(); depth++) {
            Part part = visited.get(depth);
            State state = part.index() == null
                    ? null
                    : workflowAt(depth, work).states().get(part.state());
            if (state != null && state.action() instanceof Action.ItemMap) {
                items.add(part);
            }
        }
        return items;
    }

    private static WorkflowModel workflowAt(int depth, TaskAttempt work) {
        WorkflowModel workflow = work.workflow();
        for (Invocation invocation : work.invocation().chain()) {
            workflow = visited(invocation.path()).size() <= depth ? invocation.workflow() : workflow;
        }
        return workflow;
    }

    /** The states on a visit's path, outermost first. */
    public static List<Part> visited(String path) {
        List<Part> visited = new ArrayList<>();
        for (String segment : path.split("/", -1)) {
            if (!segment.isEmpty() && !segment.startsWith("@")) {
                Matcher indexed = INDEXED.matcher(segment);
                visited.add(
                        new Part(VisitPaths.state(segment), indexed.matches() ? Long.valueOf(indexed.group(2)) : null));
            }
        }
        return visited;
    }
}
