package dev.awf.internal.schema;

import java.util.List;

/**
 * What the rest of AWF knows of a state type or an operation.
 *
 * @param fields a type's own keys, or an operation's inputs
 */
public record Descriptor(String name, List<String> aliases, List<Field> fields) {
    public static Descriptor of(String name, Field... fields) {
        return new Descriptor(name, List.of(), List.of(fields));
    }

    public Descriptor aliases(String... others) {
        return new Descriptor(name, List.of(others), fields);
    }
}
