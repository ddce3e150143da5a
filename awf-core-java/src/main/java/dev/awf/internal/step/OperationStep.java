package dev.awf.internal.step;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.error.Suggestions;
import dev.awf.internal.output.Channel;
import dev.awf.internal.schema.Arguments;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Dynamic;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.source.Problems;
import dev.awf.internal.value.Json;
import dev.awf.internal.value.Values;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** {@code type: operation}: calls a registered {@link Operation} with checked inputs. */
final class OperationStep implements StepType {
    private static final Descriptor DESCRIPTOR = Descriptor.of(
            "operation",
            Field.required("operation", Shape.Simple.TEXT),
            Field.optional("inputs", Shape.Simple.VALUE).alias("operation_inputs"));

    private final Map<String, Operation> operations = new TreeMap<>();

    private final List<OperationFamily> families;
    private final boolean complete;

    OperationStep(List<Operation> operations, List<OperationFamily> families, boolean complete) {
        this.families = families;
        this.complete = complete;
        for (Operation operation : operations) {
            this.operations.put(operation.descriptor().name(), operation);
        }
    }

    Collection<Operation> all() {
        return operations.values();
    }

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public void check(StepCheck check) {
        String name = check.settings().get("operation", String.class);
        Operation operation = name == null ? null : operations.get(name);
        OperationFamily family = name == null ? null : family(name);
        if (family != null) {
            family.check(requireNonNull(name), check);
        } else if (operation != null) {
            arguments(operation, check.owner()).check(check.settings(), check.problems());
        } else if (name != null && complete) {
            check.problems()
                    .error(
                            ErrorCode.INVALID_VALUE,
                            check.settings().position("operation"),
                            check.owner() + " calls the unknown operation '" + name + "'",
                            Suggestions.nearestOrAll(name, operations.keySet()));
        }
    }

    @Override
    public StepResult run(StepCall call) {
        String name = call.settings().text("operation");
        OperationFamily family = family(name);
        StepResult result;
        if (family != null) {
            Map<String, @Nullable Object> inputs = Values.map(inputs(call));
            trace(family.parts(name), call);
            result = family.call(name, inputs, call);
        } else {
            Operation operation = operations.get(name);
            if (operation == null) {
                throw new CodedException(
                        ErrorCode.INVALID_VALUE, "the operation '" + name + "' is neither registered nor stubbed");
            }
            Settings inputs = arguments(operation, name)
                    .resolve(call.settings(), call.work().scope(), new Problems());
            trace(Values.split("." + name, "."), call);
            result = operation.call(inputs, call);
        }
        String json = result.response().isEmpty() ? "" : Json.sorted(result.response());
        call.show(Channel.STDOUT, json);
        return result.toBuilder().output(call.spool().keep(json)).build();
    }

    @Override
    public ErrorCode failureCode() {
        return ErrorCode.OPERATION_FAILED;
    }

    @Override
    public String preview(StepCall call) {
        return call.settings().text("operation") + " " + Json.write(inputs(call));
    }

    private static @Nullable Object inputs(StepCall call) {
        Dynamic inputs = call.settings().get("inputs", Dynamic.class);
        return inputs == null ? Map.of() : inputs.evaluate(call.work().scope());
    }

    private @Nullable OperationFamily family(String name) {
        return operations.containsKey(name)
                ? null
                : families.stream()
                        .filter(family -> name.startsWith(family.prefix()))
                        .findFirst()
                        .orElse(null);
    }

    private static void trace(List<String> parts, StepCall call) {
        call.trace("plugin.rpc")
                .set("plugin.name", parts.get(parts.size() - 2))
                .set("rpc.method", parts.get(parts.size() - 1))
                .set("step.name", call.work().state());
    }

    private static Arguments arguments(Operation operation, String owner) {
        return new Arguments(owner, "inputs", operation.descriptor().fields());
    }
}
