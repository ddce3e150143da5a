package dev.awf.internal.decide;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.expr.Condition;
import dev.awf.internal.expr.Expression;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StepType;
import dev.awf.internal.step.Verdicts;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.Values;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** {@code type: branch}: the verdict is a condition's truth, or a text. */
public final class BranchStep implements StepType {
    private static final String EXPR = "expr";
    private static final Descriptor DESCRIPTOR = Descriptor.of(
                    "branch", Field.required(EXPR, Shape.Simple.CONDITION), Verdicts.ROUTES)
            .strict();

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public void check(StepCheck check) {
        Condition condition = check.settings().get(EXPR, Condition.class);
        if (condition instanceof Condition.Comparison
                || (condition instanceof Condition.OfExpression of
                        && of.expression().givesTruth())) {
            check.verdicts(List.of("true", "false"), Set.of());
        }
    }

    @Override
    public StepResult run(StepCall call) {
        Condition condition = requireNonNull(call.settings().get(EXPR, Condition.class));
        return standIn(verdict(condition, call.work().scope()), call);
    }

    private static String verdict(Condition condition, Scope scope) {
        if (condition instanceof Condition.Flag text) {
            return text.template().render(scope).strip();
        }
        if (condition instanceof Condition.OfExpression of && !of.expression().givesTruth()) {
            try {
                Object value = of.expression().evaluate(scope.expressionRoot());
                return value == null ? "" : Values.text(value).strip();
            } catch (Expression.StateNotRun notRun) {
                return "false";
            }
        }
        return String.valueOf(condition.test(scope));
    }

    @Override
    public StepResult standIn(String output, StepCall call) {
        return Verdicts.result(output, Map.of(), call.spool()).build();
    }
}
