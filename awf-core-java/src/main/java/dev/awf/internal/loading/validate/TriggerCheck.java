package dev.awf.internal.loading.validate;

import dev.awf.input.Input;
import dev.awf.input.InputError;
import dev.awf.input.InputType;
import dev.awf.input.InputValidationException;
import dev.awf.input.InputValidator;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.model.Trigger;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.InputMetadata;
import dev.awf.internal.steps.code.JsonBinding;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Checks what a trigger reads, and the inputs that it supplies against those that the workflow declares. */
record TriggerCheck(Catalog catalog, WorkflowModel workflow, Problems problems) {
    void check(Trigger trigger) {
        if (trigger instanceof Trigger.Cron cron) {
            checkRequired(trigger, cron.inputs().keySet());
            cron.inputKeys().forEach(this::checkDeclared);
            cron.inputs().forEach(this::checkCronInput);
        } else if (trigger instanceof Trigger.Webhook hook) {
            Map<String, TemplatedValue> inputs = hook.inputs();
            Trigger.SignalTarget signal = hook.signal();
            Expression when = hook.when();
            if (when != null) {
                when.references().forEach(read -> checkReference("'when'", read, when::positionOf));
            }
            if (signal != null) {
                checkReferences("'key'", signal.key());
            } else if (inputs != null) {
                checkRequired(trigger, inputs.keySet());
                hook.inputKeys().forEach(this::checkDeclared);
                inputs.forEach(this::checkWebhookInput);
            }
        }
    }

    private void checkRequired(Trigger trigger, Set<String> given) {
        for (Input input : workflow.inputs()) {
            if (InputMetadata.needsValue(input)
                    && !given.contains(input.name())
                    && !catalog.config().inputs().containsKey(input.name())) {
                problems.error(
                        ErrorCode.MISSING_FIELD,
                        trigger.position(),
                        "the " + trigger.type() + " trigger does not give the required input '" + input.name() + "'",
                        "add it to the trigger's 'inputs', or give it a default");
            }
        }
    }

    private void checkCronInput(String name, Node value) {
        checkValue(name, value);
        if (Values.text(value.data()).contains("{{") && !value.position().isInProgram()) {
            problems.warning(
                    ErrorCode.INVALID_VALUE,
                    value.position(),
                    "the input '" + name + "' of a cron trigger is passed as written, and is not a template",
                    "");
        }
    }

    private void checkWebhookInput(String name, TemplatedValue value) {
        if (value.templates().isEmpty()) {
            checkValue(name, value.node());
        }
        value.templates().forEach(template -> checkReferences("inputs", template));
    }

    private void checkReferences(String part, Template template) {
        for (Reference reference : template.outline().references()) {
            checkReference(part, reference, template::positionOf);
        }
    }

    private void checkReference(String part, Reference reference, Places places) {
        List<String> path = reference.path();
        String header = path.get(0).equals("headers") && path.size() > 1 ? path.get(1) : "";
        String lower = header.toLowerCase(Locale.ROOT);
        if (!List.of("body", "headers").contains(path.get(0))) {
            problems.error(
                    ErrorCode.UNDEFINED_REFERENCE,
                    places.of(reference),
                    "a webhook's " + part + " cannot read '." + path.get(0) + "'",
                    (part.equals("inputs") ? "they see" : "it sees") + " only .body and .headers");
        } else if (!header.equals(lower)) {
            problems.error(
                    ErrorCode.UNDEFINED_REFERENCE,
                    places.of(reference, 1),
                    "the names of headers are in lower case",
                    "write " + lower);
        }
    }

    private void checkDeclared(String name, Position at) {
        List<String> declared = workflow.inputs().stream().map(Input::name).toList();
        if (!declared.contains(name)) {
            problems.warning(
                    ErrorCode.UNKNOWN_FIELD,
                    at,
                    "the trigger gives the input '" + name + "', which the workflow does not declare",
                    Suggestions.nearestOrAll(name, declared));
        }
    }

    /** A file need not exist until the trigger fires. */
    private void checkValue(String name, Node value) {
        List<Input> input = workflow.inputs().stream()
                .filter(each -> each.name().equals(name))
                .toList();
        try {
            Object decoded = workflow.decodeInput(
                    name, value.data(input.stream().anyMatch(each -> each.type() == InputType.STRING)));
            Object data = decoded instanceof String ? decoded : JsonBinding.toData(decoded);
            var unused = InputValidator.validate(
                    input, Collections.singletonMap(name, data), catalog.dirs().workingDir());
        } catch (CodedException e) {
            refuse(value, e.getMessage());
        } catch (InputValidationException e) {
            for (InputError error : e.errors()) {
                if (!error.rule().equals("file_exists")) {
                    refuse(value, error.toString());
                }
            }
        }
    }

    private void refuse(Node value, String why) {
        problems.error(ErrorCode.INVALID_VALUE, value.position(), "the trigger gives a bad input: " + why, "");
    }
}
