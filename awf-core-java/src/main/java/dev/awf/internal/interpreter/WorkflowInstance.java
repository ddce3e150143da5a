package dev.awf.internal.interpreter;

import dev.awf.input.Input;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.spi.Invocation;
import java.util.LinkedHashMap;
import java.util.Map;

/** One workflow while it runs: the run's own, or one that a state has called. */
final class WorkflowInstance {
    final WorkflowModel workflow;
    final Invocation invocation;
    final Map<String, Object> inputs;
    /** As templates see them: a declared input with no value is empty text. */
    final Map<String, Object> templateInputs;
    /** As processes see them: the declared ones that have a value. */
    final Map<String, String> inputVariables = new LinkedHashMap<>();

    volatile String currentState = "";

    WorkflowInstance(Invocation invocation, Map<String, Object> inputs) {
        this.invocation = invocation;
        workflow = invocation.workflow();
        this.inputs = inputs;
        templateInputs = new LinkedHashMap<>(inputs);
        for (Input input : workflow.inputs()) {
            Object value = templateInputs.putIfAbsent(input.name(), "");
            if (value != null) {
                inputVariables.put(input.name(), Values.text(value));
            }
        }
    }

    /** The instance of a workflow that this one calls in the visit at {@code path}. */
    WorkflowInstance call(WorkflowModel callee, String path, Map<String, Object> calleeInputs) {
        return new WorkflowInstance(new Invocation(callee, path, invocation), calleeInputs);
    }

    /** How many calls have led to it: 0 for the run's own. */
    int depth() {
        return invocation.chain().size() - 1;
    }
}
