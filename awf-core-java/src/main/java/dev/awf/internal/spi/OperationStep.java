package dev.awf.internal.spi;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.schema.Arguments;
import dev.awf.internal.language.schema.Descriptor;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.TemplatedValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The step type that calls a registered {@link Operation} with checked inputs, in any {@link OperationSyntax}. */
final class OperationStep implements StepType {
    private final OperationSyntax form;
    private final Descriptor descriptor;
    private final Map<String, Operation> operations;
    private final List<OperationFamily> families;
    private final boolean complete;
    private final Registry registry;

    OperationStep(
            OperationSyntax form,
            Map<String, Operation> operations,
            List<OperationFamily> families,
            boolean complete,
            Registry registry) {
        this.registry = registry;
        this.form = form;
        this.descriptor = form.descriptor();
        this.operations = operations;
        this.families = families;
        this.complete = complete;
    }

    @Override
    public Descriptor descriptor() {
        return descriptor;
    }

    @Override
    public void check(StepCheck check) {
        String name = form.operation(check.settings());
        Operation operation = operations.get(name);
        OperationFamily family = family(name);
        if (!name.isEmpty() && !(form instanceof OperationSyntax.Inline)) {
            check.needs(descriptor.name().equals("channel") ? "channel" : "connector", name);
        }
        if (family != null) {
            family.check(name, check);
        } else if (operation != null) {
            Node written = form.inputs(check.settings()).node();
            Settings literal = arguments(operation, check.owner())
                    .check(
                            written,
                            descriptor.isStrict() || operation.descriptor().isStrict(),
                            check.problems());
            if (written instanceof Node.Mapping inputs) {
                operation.check(inputs, literal, check);
            } else if (operation.descriptor().isStrict()
                    && written instanceof Node.Scalar whole
                    && whole.text().contains("{{")) {
                // Otherwise a value could supply what must be literal, such as SQL.
                String message = "'" + form.inputsKey() + "' of " + check.owner() + " must be a map, not one template";
                check.problems().error(ErrorCode.INVALID_VALUE, written.position(), message, "name each input");
            }
            checkModes(operation, check);
            if (!operation.verdicts().isEmpty()) {
                check.verdicts(operation.verdicts(), Set.of());
            }
        } else if (registry.pluginMayHave(name, check.catalog())) {
            requireNonNull(registry.plugins()).check(name, check.settings().position(form.nameKey()), check);
        } else if (check.settings().has(form.nameKey()) && complete) {
            PluginSteps plugins = registry.plugins();
            String skipped = plugins == null ? "" : plugins.whySkipped(name, check.catalog());
            check.problems()
                    .error(
                            ErrorCode.INVALID_VALUE,
                            check.settings().position(form.nameKey()),
                            check.owner() + " calls the unknown operation '" + name + "'",
                            skipped.isEmpty() ? known(name) : skipped);
        }
    }

    private String known(String name) {
        String nearest = Suggestions.didYouMean(name, operations.keySet());
        return (nearest.isEmpty() ? "" : nearest + " ") + "known: " + String.join(", ", operations.keySet());
    }

    /**
     * Reports a mode for an absent argument. It is probably misspelt, and the intended argument would stay a template.
     */
    private static void checkModes(Operation operation, StepCheck check) {
        List<String> names =
                operation.descriptor().fields().stream().map(Field::name).toList();
        Settings modes = check.settings().group("arg_modes");
        for (String name : modes.keys()) {
            if (!names.contains(name)) {
                check.problems()
                        .error(
                                ErrorCode.UNKNOWN_FIELD,
                                modes.keyPosition(name),
                                "'arg_modes' of " + check.owner() + " names the unknown argument '" + name + "'",
                                Suggestions.nearestOrAll(name, names));
            }
        }
    }

    void markSecrets(Settings state, MarkedSecrets marked) {
        Operation operation = operations.get(form.operation(state));
        if (operation != null) {
            Map<String, @Nullable Object> written =
                    Values.map(form.inputs(state).tree());
            for (Field field : operation.descriptor().fields()) {
                marked.mark(field.secrecy(), written.get(field.name()));
            }
        }
    }

    @Override
    public StepResult run(StepCall call) {
        String name = form.operation(call.settings());
        OperationFamily family = family(name);
        StepResult result;
        if (family != null) {
            Map<String, @Nullable Object> inputs = Values.map(inputs(call));
            trace(family.parts(name), call);
            result = family.call(name, inputs, call);
        } else if (isOfPlugin(name, call)) {
            result = requireNonNull(registry.plugins()).call(name, Values.map(pluginInputs(call)), call);
        } else {
            Operation operation = operations.get(name);
            if (operation == null) {
                throw new CodedException(
                        ErrorCode.INVALID_VALUE,
                        "the operation '" + name + "' is neither registered nor stubbed",
                        "if it is a plugin's, install that on this machine");
            }
            registry.requireEnabled(name);
            Settings inputs = arguments(operation, name)
                    .resolve(form.inputs(call.settings()), call.work().scope(), new Problems());
            MarkedSecrets.add(operation.descriptor(), inputs, call);
            trace(Values.split("." + name, "."), call);
            result = operation.call(inputs, call);
        }
        String json = result.response().isEmpty() ? "" : Json.sorted(result.response());
        call.show(Channel.STDOUT, json);
        return withResponse(result).output(call.spool().keep(json)).build();
    }

    @Override
    public StepResult standIn(String output, StepCall call) {
        return withResponse(StepResult.ofText(output, call.spool())).build();
    }

    /** A channel's and a connector's response also has all of its fields under {@code result}. */
    private StepResult.Builder withResponse(StepResult result) {
        Map<String, @Nullable Object> response = new LinkedHashMap<>(result.response());
        if (form instanceof OperationSyntax.Split && !response.isEmpty()) {
            response.putIfAbsent("result", result.response());
        }
        return result.toBuilder().response(response);
    }

    @Override
    public ErrorCode failureCode() {
        return ErrorCode.OPERATION_FAILED;
    }

    @Override
    public String preview(StepCall call) {
        String name = form.operation(call.settings());
        Operation operation = operations.get(name);
        if (operation == null) {
            return name + " " + Json.write(isOfPlugin(name, call) ? pluginInputs(call) : inputs(call));
        }
        Map<String, @Nullable Object> plain = Values.map(inputs(call));
        Map<String, @Nullable Object> shown = new LinkedHashMap<>(Values.map(arguments(operation, name)
                .evaluate(form.inputs(call.settings()), call.work().scope())));
        if (form.inputsKey().isEmpty()) {
            operation.shortFormDefaults().keySet().stream()
                    .filter(key -> !call.settings().has(key))
                    .forEach(shown::remove);
        }
        for (Field field : operation.descriptor().fields()) {
            Object masked = Values.mapText(plain.get(field.name()), call.spool().secrets()::mask);
            if (field.secrecy() == Field.Secrecy.VALUE) {
                shown.replace(field.name(), Secrets.MASK);
            } else if (!Json.write(masked).equals(Json.write(plain.get(field.name())))) {
                // Once encoded for its place, a secret would not be found.
                shown.replace(field.name(), masked);
            }
        }
        return name + " " + Json.write(shown);
    }

    private @Nullable Object inputs(StepCall call) {
        return form.inputs(call.settings()).evaluate(call.work().scope());
    }

    private boolean isOfPlugin(String name, StepCall call) {
        return !operations.containsKey(name) && family(name) == null && registry.pluginMayHave(name, call.catalog());
    }

    /** Plugins expect each template to give a string. */
    private @Nullable Object pluginInputs(StepCall call) {
        TemplatedValue written = form.inputs(call.settings());
        Object inputs =
                written.tree() instanceof Map ? written.render(call.work().scope()) : inputs(call);
        if (!(inputs instanceof Map)) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT, "'" + form.inputsKey() + "' must be a map, not " + Values.describe(inputs));
        }
        return inputs;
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

    private Arguments arguments(Operation operation, String owner) {
        return new Arguments(owner, form.inputsKey(), operation.descriptor().fields());
    }
}
