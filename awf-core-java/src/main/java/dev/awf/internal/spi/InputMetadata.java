package dev.awf.internal.spi;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells which inputs are required, and which values and defaults may be shown. A loaded workflow's input is hidden if
 * it {@linkplain Input#isMasked is masked}: by its declaration, by its name, or because it feeds a secret argument.
 */
public final class InputMetadata {
    private InputMetadata() {}

    public static boolean needsValue(Input input) {
        return input.isRequired() && input.defaultValue().isEmpty();
    }

    /** The default value, masked if the input is hidden; null if there is no default. */
    public static @Nullable Object shownDefault(Input input) {
        return input.defaultValue().map(value -> shown(input, value)).orElse(null);
    }

    /** A value of the input, which may be a {@link Node} of a file, as data; masked if the input is hidden. */
    public static @Nullable Object shown(Input input, Object value) {
        Object data = value instanceof Node node ? node.data(input.type() == InputType.STRING) : value;
        return data != null && input.isMasked() ? Secrets.MASK : data;
    }

    /** The allowed values; none if the input is hidden, as its secret is among them. */
    public static List<String> shownValues(Input input) {
        return input.isMasked() ? List.of() : input.allowedValues();
    }
}
