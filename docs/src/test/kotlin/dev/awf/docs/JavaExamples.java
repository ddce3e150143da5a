package dev.awf.docs;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.input.InputValidator;
import java.util.List;
import java.util.Map;

/** The manual's examples are cut from this file. */
final class JavaExamples {
    private JavaExamples() {}

    static Map<String, Object> checkedInputs() {
        List<Input> inputs = List.of(
                Input.builder("email", InputType.STRING)
                        .required(true)
                        .pattern("^.+@.+$")
                        .build(),
                Input.builder("count", InputType.INTEGER)
                        .defaultValue(5)
                        .min(1)
                        .max(10)
                        .build());

        Map<String, Object> values = InputValidator.validate(inputs, Map.of("email", "ada@example.com", "count", "7"));
        return values;
    }
}
