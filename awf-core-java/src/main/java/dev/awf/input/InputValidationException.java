package dev.awf.input;

import java.util.List;
import java.util.stream.Collectors;

/** Inputs were refused. The message lists every error. */
public final class InputValidationException extends RuntimeException {
    private final transient List<InputError> errors;

    InputValidationException(List<InputError> errors) {
        this.errors = List.copyOf(errors);
    }

    /** At least one, in the order in which the inputs are declared. */
    public List<InputError> errors() {
        return errors;
    }

    @Override
    public String getMessage() {
        return "input validation failed: "
                + (errors.size() == 1
                        ? errors.get(0).toString()
                        : errors.stream()
                                .map(error -> "\n  - " + error)
                                .collect(Collectors.joining("", errors.size() + " errors:", "")));
    }
}
