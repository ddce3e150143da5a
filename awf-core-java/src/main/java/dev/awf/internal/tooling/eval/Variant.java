package dev.awf.internal.tooling.eval;

import static java.util.Objects.requireNonNull;

import dev.awf.input.Input;
import dev.awf.input.InputValidationException;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.runtime.request.GivenInputs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One combination of the varied inputs' values.
 *
 * @param shown the same as people may see them: a prompt file by its name, and a secret by its place in its list
 */
public record Variant(Map<String, Node> given, Map<String, Object> shown) {
    /**
     * Every combination, the last input changing fastest. With no varied input there is one, which is empty.
     *
     * @param secrets masks a value that holds one
     * @throws CodedException if an input is varied twice or not declared, or one of its values is refused
     */
    static List<Variant> allOf(List<VariedInput> varied, WorkflowModel workflow, Path directory, Secrets secrets) {
        List<Variant> all = List.of(new Variant(Map.of(), Map.of()));
        for (VariedInput input : varied) {
            if (all.get(0).given.containsKey(input.name())) {
                throw new CodedException(
                        ErrorCode.INVALID_FORMAT,
                        "the input '" + input.name() + "' is varied twice",
                        "give all of its values in one list");
            }
            List<Object> shown = checkedValues(input, workflow, directory, secrets);
            List<Variant> longer = new ArrayList<>();
            for (Variant variant : all) {
                for (int i = 0; i < shown.size(); i++) {
                    longer.add(variant.with(input.name(), input.values().get(i).given(), shown.get(i)));
                }
            }
            all = longer;
        }
        return all;
    }

    private static List<Object> checkedValues(
            VariedInput varied, WorkflowModel workflow, Path directory, Secrets secrets) {
        String name = varied.name();
        Input input = declared(name, workflow);
        WorkflowModel alone = workflow.with(List.of(input), workflow.hooks(), workflow.initial(), workflow.states());
        boolean isSecret = input.isMasked();
        List<Object> shown = new ArrayList<>();
        for (VariedInput.Value value : varied.values()) {
            int number = shown.size() + 1;
            try {
                Object typed = requireNonNull(new GivenInputs(Map.of(), Map.of(name, value.given()))
                        .forStart(alone, directory)
                        .values()
                        .get(name));
                Object masked = isSecret ? Secrets.MASK + number : requireNonNull(Values.mapText(typed, secrets::mask));
                shown.add(value.prompt().isEmpty() ? masked : value.prompt());
            } catch (InputValidationException e) {
                throw new CodedException(
                        ErrorCode.VALIDATION_FAILED,
                        secrets.mask(
                                "varied value " + number + ": " + e.errors().get(0)),
                        "",
                        e);
            }
        }
        return shown;
    }

    private static Input declared(String name, WorkflowModel workflow) {
        List<String> names = workflow.inputs().stream().map(Input::name).toList();
        if (!names.contains(name)) {
            String nearest = Suggestions.nearestOrAll(name, names);
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    "'" + workflow.name() + "' declares no input '" + name + "' to vary",
                    nearest.isEmpty() ? "declare it under the workflow's inputs" : nearest);
        }
        return workflow.inputs().get(names.indexOf(name));
    }

    private Variant with(String name, Node value, Object shownValue) {
        Variant more = new Variant(new LinkedHashMap<>(given), new LinkedHashMap<>(shown));
        more.given.put(name, value);
        more.shown.put(name, shownValue);
        return more;
    }

    /** Such as {@code model=small tone=dry}; empty if nothing is varied. */
    public String label() {
        return shown.entrySet().stream()
                .map(input -> input.getKey() + "=" + Values.text(input.getValue()))
                .collect(Collectors.joining(" "));
    }
}
