package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.template.RootNames;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The expression that says whether a completed run has passed its case. */
public final class PassCondition {
    private static final Fields.Names ROOTS = new Fields.Names("result", "expected", "inputs", "states");

    private final Expression expression;

    private PassCondition(Expression expression) {
        this.expression = expression;
    }

    /**
     * Parses the expression, and checks each name that it reads.
     *
     * @param moreInputs the names of the inputs that are given apart from the cases
     * @throws CodedException with {@code INVALID_FORMAT} if it could not hold as its author means it to
     */
    public static PassCondition of(String text, WorkflowModel workflow, List<EvalCase> cases, Set<String> moreInputs) {
        PassCondition condition = new PassCondition(parse(text));
        for (Reference read : condition.expression.references()) {
            List<String> keys = read.path().subList(1, read.path().size());
            switch (read.root()) {
                case "result" -> checkResult(keys, workflow);
                case "expected" -> condition.checkExpected(keys, cases);
                case "inputs" -> checkInput(keys, workflow, cases, moreInputs);
                case "states" -> checkState(keys, workflow);
                default -> throw unknown("name", read.path().get(0), ROOTS.all());
            }
        }
        if (condition.expression.references().isEmpty()) {
            String fault = condition.judge(null, null, Map.of(), Map::of).fault();
            if (!fault.isEmpty()) {
                throw refusal(fault, "");
            }
        }
        return condition;
    }

    private static Expression parse(String text) {
        try {
            return new Expression(text, Position.startOf(new Source("", text)));
        } catch (SyntaxException e) {
            String hint =
                    text.contains("{{") ? "write an expression with no {{ }}, as in: result == expected" : e.hint();
            throw refusal(e.getMessage() + " (column " + (e.offset() + 1) + ")", hint);
        }
    }

    private static void checkResult(List<String> keys, WorkflowModel workflow) {
        if (!keys.isEmpty()) {
            throw refusal("result is text, and has no field '" + keys.get(0) + "'", "read JSON with fromJSON(result)");
        }
        if (workflow.states().values().stream()
                .noneMatch(state -> state.action() instanceof Action.Terminal end && end.result() != null)) {
            throw refusal(
                    "it reads result, but no terminal of '" + workflow.name() + "' has one",
                    "give the terminal a 'result', or read states.NAME.Output");
        }
    }

    /** With {@code ??} or {@code ?.}, the author has provided for what a case lacks. */
    private void checkExpected(List<String> keys, List<EvalCase> cases) {
        if (expression.text().contains("??") || expression.text().contains("?.")) {
            return;
        }
        Set<String> known = new TreeSet<>();
        for (EvalCase each : cases) {
            if (each.expected() == null) {
                throw refusal("it reads expected, which the case at " + each.place() + " lacks", "");
            }
            if (each.expected() instanceof Node.Mapping map) {
                known.addAll(map.entries().keySet());
            }
        }
        boolean mayBeIndex = cases.stream().anyMatch(each -> each.expected() instanceof Node.Sequence);
        if (!keys.isEmpty() && !known.contains(keys.get(0)) && !mayBeIndex) {
            throw refusal("no case has expected." + keys.get(0), Suggestions.nearestOrAll(keys.get(0), known));
        }
    }

    private static void checkInput(List<String> keys, WorkflowModel workflow, List<EvalCase> cases, Set<String> more) {
        Set<String> known = new TreeSet<>(more);
        workflow.inputs().forEach(input -> known.add(input.name()));
        cases.forEach(each -> known.addAll(each.inputs().keySet()));
        if (!keys.isEmpty() && !known.contains(keys.get(0))) {
            throw unknown("input", keys.get(0), known);
        }
    }

    private static void checkState(List<String> keys, WorkflowModel workflow) {
        if (!keys.isEmpty()) {
            State unused = workflow.workingState(keys.get(0));
        }
        if (keys.size() > 1 && RootNames.STATE.find(keys.get(1)) == null) {
            throw unknown("field of a state called", keys.get(1), RootNames.STATE.all());
        }
    }

    private static CodedException unknown(String what, String name, Collection<String> known) {
        return refusal("there is no " + what + " '" + name + "'", Suggestions.nearestOrAll(name, known));
    }

    private static CodedException refusal(String message, String hint) {
        return new CodedException(ErrorCode.INVALID_FORMAT, message, hint);
    }

    boolean reads(String root) {
        return expression.references().stream().anyMatch(read -> read.root().equals(root));
    }

    /**
     * What the expression has made of one run.
     *
     * @param fault why it could not be evaluated, unmasked; else empty
     */
    record Verdict(boolean holds, String fault) {}

    Verdict judge(
            @Nullable String result,
            @Nullable Object expected,
            Map<String, Object> inputs,
            Supplier<Map<String, @Nullable Object>> states) {
        Map<String, @Nullable Object> root = new HashMap<>();
        root.put("result", result);
        root.put("expected", expected);
        root.put("inputs", inputs);
        root.put("states", reads("states") ? states.get() : null);
        try {
            return new Verdict(expression.holds(new Fields(ROOTS, root::get)), "");
        } catch (Expression.StateNotRun e) {
            return new Verdict(false, State.label(e.state()) + " has not run, or only inside a map");
        } catch (CodedException e) {
            Throwable reason = e.getCause() instanceof EvaluationException cause ? cause : e;
            return new Verdict(false, String.valueOf(reason.getMessage()));
        }
    }
}
