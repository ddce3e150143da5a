package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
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
import java.util.List;

/** Checks a call against the workflow that it names, where that is known before the run. */
record CallCheck(Catalog catalog, WorkflowModel caller, Problems problems) {
    /** Reports only warnings, since an earlier step may write the file, unless both workflows are defined in code. */
    void check(State state, Action.Call call) {
        Template name = call.workflow();
        if (!name.isLiteral() || name.text().isEmpty()) {
            return;
        }
        Origin callee;
        try {
            callee = catalog.find(name.text().strip(), caller.origin());
        } catch (CodedException e) {
            problems.warning(ErrorCode.FILE_NOT_FOUND, name.position(), e.getMessage(), e.hint());
            return;
        }
        try {
            if (catalog.tree(callee) instanceof Node.Mapping tree) {
                checkInputs(state, call, tree, callee.file() == null ? Problem.Level.ERROR : Problem.Level.WARNING);
                if (asksForWorktree(tree) && !isInWorktree(state)) {
                    problems.warning(
                            ErrorCode.INVALID_VALUE,
                            name.position(),
                            state.label() + " calls '" + tree.text("name")
                                    + "', whose 'workspace' has no effect in a call: it works in the caller's folder",
                            "put 'workspace: worktree' on this call");
                }
                if (tree.get("concurrency") != null) {
                    problems.warning(
                            ErrorCode.INVALID_VALUE,
                            name.position(),
                            state.label() + " calls '" + tree.text("name")
                                    + "', whose 'concurrency' has no effect in a call: it takes no key",
                            "put 'concurrency' in the workflow that is started");
                }
            }
        } catch (CodedException e) {
            problems.warning(
                    e.code(),
                    name.position(),
                    state.label() + " calls a workflow that cannot be read: " + e.getMessage(),
                    "");
        }
    }

    private static boolean asksForWorktree(Node.Mapping callee) {
        return callee.get("workspace") instanceof Node.Mapping
                || callee.text("workspace").equals("worktree");
    }

    private boolean isInWorktree(State call) {
        StateGraph graph = new StateGraph(caller);
        return caller.workspace() != null
                || call.action().workspace() != null
                || caller.states().values().stream()
                        .anyMatch(outer -> outer.action().workspace() != null
                                && graph.contents(outer.name()).contains(call.name()));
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
