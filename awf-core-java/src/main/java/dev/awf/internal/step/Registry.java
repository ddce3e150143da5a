package dev.awf.internal.step;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The step types and operations that workflows can use. */
public final class Registry {
    private final Map<String, StepType> types = new LinkedHashMap<>();

    private final OperationStep operation;

    /** {@code type: operation} comes with the operations. */
    public Registry(List<StepType> stepTypes, List<Operation> operations) {
        this(stepTypes, operations, List.of(), true);
    }

    /** Unless it is {@code complete}, a workflow may name an operation that is registered later. */
    public Registry(
            List<StepType> stepTypes, List<Operation> operations, List<OperationFamily> families, boolean complete) {
        for (StepType type : stepTypes) {
            types.put(type.descriptor().name(), type);
        }
        operation = new OperationStep(operations, families, complete);
        types.put(operation.descriptor().name(), operation);
    }

    public Collection<Operation> operations() {
        return operation.all();
    }

    public Collection<StepType> types() {
        return types.values();
    }

    /** The type with this name, which is not an alias; null if there is none. */
    public @Nullable StepType type(String name) {
        return types.get(name);
    }
}
