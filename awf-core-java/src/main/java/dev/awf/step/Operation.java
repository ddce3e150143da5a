package dev.awf.step;

import dev.awf.input.Input;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A function that any workflow, in YAML or in code, can call by name with {@code type: operation}. Register it with
 * {@code Awf.builder()}, or list it in a jar's {@code META-INF/services/dev.awf.step.Operation}.
 */
public interface Operation {
    /** Such as {@code billing.charge}. */
    String name();

    /** What it takes. Workflows are checked against this before they run, and the values again before each call. */
    default List<Input> inputs() {
        return List.of();
    }

    /** A sentence for {@code awf steps}, and for a model that is offered this as a tool. */
    default String description() {
        return "";
    }

    /** What each field of its result means, for {@code awf steps}. */
    default Map<String, String> outputs() {
        return Map.of();
    }

    /** A whole workflow that calls it, as YAML, for {@code awf steps}. */
    default String example() {
        return "";
    }

    /**
     * Makes one attempt. Several may run at once. An exception is the step's failure.
     *
     * @param inputs checked and converted, with defaults filled in; a whole number is a {@code Long}
     * @return a map or record, whose entries become {@code .Response}; any other value is {@code .Response.result}
     */
    @Nullable
    Object call(Map<String, Object> inputs, Attempt attempt) throws Exception;
}
