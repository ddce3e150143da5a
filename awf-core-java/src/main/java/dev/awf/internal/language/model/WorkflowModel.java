package dev.awf.internal.language.model;

import static java.util.Objects.requireNonNull;

import dev.awf.input.Input;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.template.Template;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A loaded workflow: a state machine with its inputs, outputs, hooks and triggers.
 *
 * @param requiredEnv variables that the run warns of if they are unset
 * @param rawInterpolation whether values are pasted into commands as code
 * @param settings the top-level keys as they were read, for those that only step types use
 * @param states by name, branches that are written in place included
 */
public record WorkflowModel(
        String name,
        String version,
        String description,
        Origin origin,
        Position position,
        List<Input> inputs,
        Map<String, InputCodec> codecs,
        List<Export> outputs,
        List<String> requiredEnv,
        boolean rawInterpolation,
        Map<Moment, List<Hook>> hooks,
        List<Trigger> triggers,
        Settings settings,
        StateRef initial,
        Map<String, State> states,
        Definition definition) {

    /** When a workflow's own hooks run. */
    public enum Moment {
        START,
        END,
        ERROR,
        CANCEL;

        public String key() {
            return "workflow_" + name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * An output of the workflow, which a calling workflow receives.
     *
     * @param from an {@code Expression} or a {@code Template}
     */
    public record Export(String name, Object from) {}

    /**
     * A given value, converted by its input's codec if there is one.
     *
     * @throws CodedException with {@code VALIDATION_FAILED} if the codec refuses it
     */
    public @Nullable Object decodeInput(String name, @Nullable Object given) {
        InputCodec codec = codecs.get(name);
        try {
            return codec == null || given == null ? given : codec.accept(given);
        } catch (IllegalArgumentException e) {
            boolean secret = inputs.stream().anyMatch(input -> input.name().equals(name) && input.isMasked());
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    "inputs." + name + " is not of its type" + (secret ? "" : ": " + e.getMessage()),
                    "",
                    secret ? null : e);
        }
    }

    /** A copy of this workflow with the given parts replaced. */
    public WorkflowModel with(
            List<Input> inputs, Map<Moment, List<Hook>> hooks, StateRef initial, Map<String, State> states) {
        return with(inputs, hooks, settings, initial, states);
    }

    /** A copy with no {@code finally}, labels or concurrency key. */
    public WorkflowModel withoutRunSettings() {
        return with(inputs, hooks, settings.without("finally", "labels", "concurrency"), initial, states);
    }

    /** A copy whose runs have no worktree of their own, and so need no repository. */
    public WorkflowModel withoutWorkspace() {
        return with(inputs, hooks, settings.without("workspace"), initial, states);
    }

    private WorkflowModel with(
            List<Input> inputs,
            Map<Moment, List<Hook>> hooks,
            Settings settings,
            StateRef initial,
            Map<String, State> states) {
        return new WorkflowModel(
                name,
                version,
                description,
                origin,
                position,
                inputs,
                codecs,
                outputs,
                requiredEnv,
                rawInterpolation,
                hooks,
                triggers,
                settings,
                initial,
                states,
                definition);
    }

    /**
     * The state that a user has named, which must not be a terminal.
     *
     * @throws CodedException with {@code INVALID_FORMAT} if there is none, or it is a terminal
     */
    public State workingState(String state) {
        List<String> working = states.values().stream()
                .filter(each -> !(each.action() instanceof Action.Terminal))
                .map(State::name)
                .toList();
        if (!working.contains(state)) {
            String what = states.containsKey(state) ? " is a terminal, which does nothing" : " does not exist";
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT, State.label(state) + what, Suggestions.nearestOrAll(state, working));
        }
        return state(state);
    }

    /** A state that validation has shown to exist. */
    public State state(String name) {
        return requireNonNull(states.get(name), name);
    }

    /** The variables that hold the secrets of its webhooks, which no step may see. */
    public Set<String> webhookSecrets() {
        Set<String> variables = new HashSet<>();
        for (Trigger trigger : triggers) {
            if (trigger instanceof Trigger.Webhook hook) {
                variables.add(hook.secretEnv());
            }
        }
        return variables;
    }

    public @Nullable Workspace workspace() {
        return Workspace.of(settings);
    }

    /** The states under {@code finally}. */
    public List<StateRef> finalStates() {
        return settings.list("finally", StateRef.class);
    }

    public Map<String, Template> labels() {
        Settings written = settings.group("labels");
        Map<String, Template> labels = new LinkedHashMap<>();
        for (String name : written.keys()) {
            labels.put(name, requireNonNull(written.template(name)));
        }
        return labels;
    }

    public @Nullable Concurrency concurrency() {
        Settings written = settings.group("concurrency");
        Template key = written.template("key");
        return key == null ? null : new Concurrency(key, written.choice("on_conflict", Concurrency.OnConflict.QUEUE));
    }

    public List<Hook> hooks(Moment moment) {
        return hooks.getOrDefault(moment, List.of());
    }
}
