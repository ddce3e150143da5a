package dev.awf.internal.journal.history;

import dev.awf.input.Input;
import dev.awf.input.InputValidationException;
import dev.awf.input.InputValidator;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where a resume may take a {@code secret: true} input from. It is stored among the inputs, in place of the value. */
public enum SecretSource {
    /** The run took the input's default, and so needs nothing. */
    DEFAULT,
    /** From the caller or the configuration. Runs that do not record a source count as this. */
    GIVEN,
    /** From the caller alone, who has chosen it over what the run would have had. */
    TYPED;

    public static SecretSource of(History history, String name) {
        Object stored = history.inputs().get(name);
        return DEFAULT.label().equals(stored) ? DEFAULT : TYPED.label().equals(stored) ? TYPED : GIVEN;
    }

    static SecretSource of(WorkflowModel workflow, RunInputs inputs, String name) {
        if (inputs.typed().contains(name)) {
            return TYPED;
        }
        return isDefault(workflow, name, inputs.values().get(name)) ? DEFAULT : GIVEN;
    }

    /** Whether a converted value is what that input's default converts to. */
    public static boolean isDefault(WorkflowModel workflow, String name, @Nullable Object value) {
        for (Input input : workflow.inputs()) {
            if (input.name().equals(name) && input.defaultValue().isPresent()) {
                Input withoutRules = Input.builder(name, input.type())
                        .defaultValue(input.defaultValue().get())
                        .build();
                try {
                    Object converted = InputValidator.validate(List.of(withoutRules), Map.of())
                            .get(name);
                    return Values.text(converted).equals(Values.text(value));
                } catch (InputValidationException notOfItsType) {
                    return false;
                }
            }
        }
        return false;
    }

    /** Whether a resume has to be given the input, where the configuration has a value for it or has none. */
    public boolean isNeeded(boolean configured) {
        return this == TYPED || (this == GIVEN && !configured);
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
