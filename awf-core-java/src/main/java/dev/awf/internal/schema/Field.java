package dev.awf.internal.schema;

import java.util.ArrayList;
import java.util.List;

/**
 * One key.
 *
 * @param aliases other names for it
 * @param oldNames names that work with a warning, and lose to its own
 */
public record Field(String name, Shape shape, boolean required, List<String> aliases, List<String> oldNames) {
    public static Field optional(String name, Shape shape) {
        return new Field(name, shape, false, List.of(), List.of());
    }

    public static Field required(String name, Shape shape) {
        return new Field(name, shape, true, List.of(), List.of());
    }

    public Field alias(String alias) {
        return new Field(name, shape, required, List.of(alias), oldNames);
    }

    public Field oldName(String oldName) {
        return new Field(name, shape, required, aliases, List.of(oldName));
    }

    /** The fields of both lists. */
    public static List<Field> concat(List<Field> first, List<Field> second) {
        List<Field> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }
}
