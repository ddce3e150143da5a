package dev.awf.internal.runtime.request;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.input.InputValidationException;
import dev.awf.input.InputValidator;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.journal.history.SecretSource;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.spi.InputMetadata;
import dev.awf.internal.steps.code.JsonBinding;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The values that a command was given for a workflow's inputs. One that comes from a file is a {@link Node}.
 *
 * @param configured from the configuration
 * @param explicit from input files and flags, which beat it
 */
public record GivenInputs(Map<String, ?> configured, Map<String, ?> explicit) {
    public static final GivenInputs NONE = new GivenInputs(Map.of(), Map.of());

    /**
     * What to tell of each explicit value that is probably meant for a declared input of another spelling.
     *
     * @throws CodedException for any undeclared one if the workflow is defined in code, where nothing could read it
     */
    public List<String> checkNames(WorkflowModel workflow) {
        List<String> declared = new ArrayList<>();
        for (Input input : workflow.inputs()) {
            declared.add(input.name());
        }
        List<String> warnings = new ArrayList<>();
        for (String name : explicit.keySet()) {
            if (!declared.contains(name)) {
                String message = "'" + workflow.name() + "' declares no input '" + name + "'";
                if (workflow.origin().file() == null) {
                    throw new CodedException(
                            ErrorCode.VALIDATION_FAILED, message, Suggestions.nearestOrAll(name, declared));
                }
                String nearest = Suggestions.didYouMean(
                        name,
                        declared.stream()
                                .filter(other -> !explicit.containsKey(other))
                                .toList());
                warnings.addAll(nearest.isEmpty() ? List.of() : List.of(message + "; " + nearest));
            }
        }
        return warnings;
    }

    /** Those of a stored run's {@code secret: true} inputs that are among these values. */
    public Secrets secretsOf(Supplier<History> history) {
        Secrets secrets = new Secrets();
        if (!explicit.isEmpty() || !configured.isEmpty()) {
            for (String name : history.get().withheldInputs()) {
                Object value = explicit.get(name) != null ? explicit.get(name) : configured.get(name);
                if (value != null) {
                    secrets.withholdAll(name, value instanceof Node node ? node.data(true) : value);
                }
            }
        }
        return secrets;
    }

    public boolean has(String name) {
        return explicit.get(name) != null || configured.get(name) != null;
    }

    /** Whether it is required, and has neither a value nor a default. */
    public boolean lacks(Input input) {
        return InputMetadata.needsValue(input) && !has(input.name());
    }

    /**
     * With the answers of somebody who can be asked, if a required input is missing. The optional ones are offered
     * too, unless the command was given some input.
     *
     * @throws InputValidationException if a value that was given is wrong, which is told before anything is asked
     */
    public GivenInputs completed(WorkflowModel workflow, Path directory, @Nullable InputPrompt asker) {
        if (asker == null || workflow.inputs().stream().noneMatch(this::lacks)) {
            return this;
        }
        List<Input> others =
                workflow.inputs().stream().filter(input -> !lacks(input)).toList();
        RunInputs unused =
                forStart(workflow.with(others, workflow.hooks(), workflow.initial(), workflow.states()), directory);
        List<Input> asked = workflow.inputs().stream()
                .filter(input -> lacks(input) || (explicit.isEmpty() && !has(input.name())))
                .toList();
        Map<String, Object> all = new LinkedHashMap<>(explicit);
        all.putAll(asker.ask(asked, directory));
        return new GivenInputs(configured, all);
    }

    /**
     * The inputs of a new run.
     *
     * @throws InputValidationException if they are refused
     */
    public RunInputs forStart(WorkflowModel workflow, Path directory) {
        Map<String, Object> given = new LinkedHashMap<>(configured);
        given.putAll(explicit);
        Map<String, Object> values = InputValidator.validate(workflow.inputs(), plain(given, workflow), directory);
        return withSecrets(
                values, workflow, List.of(), name -> SecretSource.isDefault(workflow, name, values.get(name)));
    }

    /**
     * The stored inputs, with the overrides laid over them. Only what is not stored is filled in and checked: a
     * stored value may well name a file that a step has since consumed. The stored values are still sealed.
     *
     * @throws InputValidationException if a value is refused
     * @throws CodedException if a secret that the run had is not given again. A default stands in only if the run took it
     */
    public RunInputs forResume(WorkflowModel workflow, Path directory, History history, @Nullable InputPrompt asker) {
        return again(workflow, directory, history, asker, history.withheldInputs(), false);
    }

    /** As {@link #forResume}, but a secret that the workflow no longer declares is not needed. See {@link #over}. */
    public RunInputs forRerun(WorkflowModel workflow, Path directory, History history, @Nullable InputPrompt asker) {
        List<String> withheld = history.withheldInputs().stream()
                .filter(name -> explicit.containsKey(name)
                        || workflow.inputs().stream()
                                .anyMatch(input -> input.name().equals(name)))
                .toList();
        return again(workflow, directory, history, asker, withheld, true);
    }

    /**
     * The inputs of a rerun: the earlier run's, under those from {@link #forRerun}. One that has since been declared
     * secret is withheld.
     *
     * @param directory where to check the stored ones as a start would; null if kept visits may have used them up
     * @throws InputValidationException if one is refused
     */
    public static RunInputs over(
            Map<String, Object> stored, RunInputs fresh, WorkflowModel workflow, @Nullable Path directory) {
        Map<String, Object> values = new LinkedHashMap<>(stored);
        values.putAll(fresh.values());
        if (directory != null) {
            List<Input> unchecked = workflow.inputs().stream()
                    .filter(input ->
                            stored.containsKey(input.name()) && !fresh.values().containsKey(input.name()))
                    .toList();
            values.putAll(InputValidator.validate(unchecked, plain(stored, workflow), directory));
            values.putAll(fresh.values());
        }
        RunInputs all = NONE.withSecrets(values, workflow, fresh.withheld(), name -> false);
        return new RunInputs(values, all.withheld(), fresh.typed());
    }

    private RunInputs again(
            WorkflowModel workflow,
            Path directory,
            History history,
            @Nullable InputPrompt asker,
            List<String> withheld,
            boolean isRerun) {
        List<Input> open = new ArrayList<>();
        Set<String> defaulted = new HashSet<>();
        for (Input input : workflow.inputs()) {
            String name = input.name();
            if (withheld.contains(name)
                    || explicit.containsKey(name)
                    || !history.inputs().containsKey(name)) {
                open.add(input);
            }
            if (input.defaultValue().isPresent()
                    && (!withheld.contains(name) || SecretSource.of(history, name) == SecretSource.DEFAULT)) {
                defaulted.add(name);
            }
        }
        Map<String, Object> given = new LinkedHashMap<>(configured);
        given.keySet()
                .removeIf(name -> withheld.contains(name)
                        ? defaulted.contains(name) || SecretSource.of(history, name) == SecretSource.TYPED
                        : open.stream().noneMatch(input -> input.name().equals(name)));
        given.putAll(explicit);
        if (asker != null) {
            given.putAll(asker.ask(
                    open.stream()
                            .filter(input -> !given.containsKey(input.name()) && !defaulted.contains(input.name()))
                            .filter(input -> input.isRequired() || withheld.contains(input.name()))
                            .map(input -> input.defaultValue().isEmpty() ? input : withoutDefault(input))
                            .toList(),
                    directory));
        }
        Map<String, @Nullable Object> values = plain(given, workflow);
        requireAgain(
                withheld.stream()
                        .filter(name -> values.get(name) == null && !defaulted.contains(name))
                        .toList(),
                isRerun);
        RunInputs inputs =
                withSecrets(InputValidator.validate(open, values, directory), workflow, withheld, name -> false);
        Set<String> typed = new LinkedHashSet<>(inputs.typed());
        withheld.stream()
                .filter(name -> SecretSource.of(history, name) == SecretSource.TYPED)
                .forEach(typed::add);
        return new RunInputs(inputs.values(), inputs.withheld(), List.copyOf(typed));
    }

    /** For a prompt, which must not offer the default. The answer is checked against the declaration itself. */
    private static Input withoutDefault(Input input) {
        return Input.builder(input.name(), input.type())
                .description(input.description())
                .pattern(input.pattern())
                .allowedValues(input.allowedValues())
                .secret(true)
                .required(true)
                .build();
    }

    private static void requireAgain(List<String> lost, boolean isRerun) {
        if (!lost.isEmpty()) {
            String names = "'" + String.join("', '", lost) + "'";
            String what = isRerun ? "a rerun" : "resuming";
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    lost.size() == 1
                            ? "the secret input " + names + " is never stored, so " + what + " needs it again"
                            : "the secret inputs " + names + " are never stored, so " + what + " needs them again",
                    (isRerun ? Remedy.GIVE_INPUTS_TO_RERUN : Remedy.GIVE_INPUTS).text(lost));
        }
    }

    private static Map<String, @Nullable Object> plain(Map<String, Object> given, WorkflowModel workflow) {
        Set<String> texts = new HashSet<>();
        for (Input input : workflow.inputs()) {
            if (input.type() == InputType.STRING) {
                texts.add(input.name());
            }
        }
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        for (Map.Entry<String, Object> entry : given.entrySet()) {
            Object value = entry.getValue();
            Object data = value instanceof Node node ? node.data(texts.contains(entry.getKey())) : value;
            Object decoded = workflow.decodeInput(entry.getKey(), data);
            values.put(entry.getKey(), decoded instanceof String ? decoded : JsonBinding.toData(decoded));
        }
        return values;
    }

    /** An explicit secret counts as typed if it differs from a configured one, or {@code chosen} says so. */
    private RunInputs withSecrets(
            Map<String, Object> values,
            WorkflowModel workflow,
            List<String> alreadyWithheld,
            Predicate<String> chosen) {
        Set<String> withheld = new LinkedHashSet<>(alreadyWithheld);
        for (Input input : workflow.inputs()) {
            if (input.isSecret() && values.containsKey(input.name())) {
                withheld.add(input.name());
            }
        }
        List<String> typed = new ArrayList<>();
        for (String name : withheld) {
            if (explicit.get(name) != null && (chosen.test(name) || differsFromConfigured(name))) {
                typed.add(name);
            }
        }
        return new RunInputs(values, List.copyOf(withheld), typed);
    }

    private boolean differsFromConfigured(String name) {
        return configured.get(name) != null && !spelling(configured.get(name)).equals(spelling(explicit.get(name)));
    }

    private static String spelling(@Nullable Object value) {
        return Values.text(value instanceof Node node ? node.data(true) : value);
    }
}
