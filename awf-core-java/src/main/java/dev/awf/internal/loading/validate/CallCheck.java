package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.schema.Scalars;
import dev.awf.internal.language.template.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks a call against the workflow that it names, where that is known before the run. */
final class CallCheck {
    /** What a name has led to. With a {@code failure} there is no tree, and no origin unless it was found. */
    private record Callee(
            @Nullable Origin origin,
            @Nullable Node tree,
            @Nullable CodedException failure) {}

    private final Catalog catalog;
    private final WorkflowModel caller;
    private final StateGraph graph;
    private final Problems problems;
    private final Map<String, Callee> callees = new HashMap<>();
    private @Nullable Set<String> inWorktrees;

    CallCheck(Catalog catalog, WorkflowModel caller, StateGraph graph, Problems problems) {
        this.catalog = catalog;
        this.caller = caller;
        this.graph = graph;
        this.problems = problems;
    }

    /** Reports only warnings, since an earlier step may write the file, unless both workflows are defined in code. */
    void check(State state, Action.Call call) {
        Template name = call.workflow();
        if (!name.isLiteral() || name.text().isEmpty()) {
            return;
        }
        Callee callee = callees.computeIfAbsent(name.text().strip(), this::read);
        Origin origin = callee.origin();
        CodedException failure = callee.failure();
        if (failure != null && origin == null) {
            problems.warning(ErrorCode.FILE_NOT_FOUND, name.position(), failure.getMessage(), failure.hint());
        } else if (failure != null) {
            String message = state.label() + " calls a workflow that cannot be read: " + failure.getMessage();
            problems.warning(failure.code(), name.position(), message, "");
        } else if (origin != null && callee.tree() instanceof Node.Mapping tree) {
            checkInputs(state, call, tree, origin.file() == null ? Problem.Level.ERROR : Problem.Level.WARNING);
            checkIgnoredKeys(state, name.position(), tree);
        }
    }

    private Callee read(String name) {
        Origin origin = null;
        try {
            origin = catalog.find(name, caller.origin());
            return new Callee(origin, catalog.tree(origin), null);
        } catch (CodedException e) {
            return new Callee(origin, null, e);
        }
    }

    private void checkIgnoredKeys(State state, Position at, Node.Mapping callee) {
        String subject = state.label() + " calls '" + callee.text("name");
        if (asksForWorktree(callee) && !isInWorktree(state)) {
            problems.warning(
                    ErrorCode.INVALID_VALUE,
                    at,
                    subject + "', whose 'workspace' has no effect in a call: it works in the caller's folder",
                    "put 'workspace: worktree' on this call");
        }
        if (callee.get("concurrency") != null) {
            problems.warning(
                    ErrorCode.INVALID_VALUE,
                    at,
                    subject + "', whose 'concurrency' has no effect in a call: it takes no key",
                    "put 'concurrency' in the workflow that is started");
        }
    }

    private static boolean asksForWorktree(Node.Mapping callee) {
        return callee.get("workspace") instanceof Node.Mapping
                || callee.text("workspace").equals("worktree");
    }

    private boolean isInWorktree(State call) {
        if (inWorktrees == null) {
            inWorktrees = new HashSet<>();
            for (State outer : caller.states().values()) {
                if (outer.action().workspace() != null) {
                    inWorktrees.add(outer.name());
                    inWorktrees.addAll(graph.contents(outer.name()));
                }
            }
        }
        return caller.workspace() != null || inWorktrees.contains(call.name());
    }

    private void checkInputs(State state, Action.Call call, Node.Mapping callee, Problem.Level level) {
        List<String> declared = new ArrayList<>();
        for (Node item : callee.items("inputs")) {
            if (item instanceof Node.Mapping input) {
                declared.add(input.text("name"));
                if (Boolean.TRUE.equals(Scalars.bool(input.text("required")))
                        && input.get("default") == null
                        && !call.inputs().containsKey(input.text("name"))) {
                    String message = state.label() + " does not give '" + callee.text("name") + "' its required input '"
                            + input.text("name") + "'";
                    problems.add(new Problem(
                            level, ErrorCode.MISSING_FIELD, call.workflow().position(), message, ""));
                }
            }
        }
        call.inputKeys().forEach((name, at) -> {
            if (!declared.contains(name)) {
                String message = state.label() + " gives '" + callee.text("name") + "' the input '" + name
                        + "', which it does not declare";
                problems.warning(ErrorCode.UNKNOWN_FIELD, at, message, Suggestions.nearestOrAll(name, declared));
            }
        });
    }
}
