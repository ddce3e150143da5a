package dev.awf.internal.model;

import static java.util.Objects.requireNonNull;

import dev.awf.input.Input;
import dev.awf.internal.schema.StateRef;
import dev.awf.internal.source.Position;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A state machine.
 *
 * @param requiredEnv variables that the run warns of if they are unset
 * @param rawInterpolation whether values are pasted into commands as code
 * @param states by name, branches that are written in place included
 */
public record WorkflowModel(
        String name, String version, String description, Origin origin,
        Position position,
        List<Input> inputs,
        List<Export> outputs,
        List<String> requiredEnv,
        boolean rawInterpolation,
        Map<Moment, List<Hook>> hooks,
        StateRef initial,
        Map<String, State> states) {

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
     * A value that a caller gets back.
     *
     * @param from an {@code Expression} or a {@code Template}
     */
    public record Export(String name, Object from) {}

    /** A state that validation has shown to exist. */
    public State state(String name) {
        return requireNonNull(states.get(name), name);
    }

    public List<Hook> hooks(Moment moment) {
        return hooks.getOrDefault(moment, List.of());
    }
}
