package dev.awf.internal.tooling.editor;

import dev.awf.internal.language.schema.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A key or a scalar value of a workflow, with what the descriptors say of its place.
 *
 * @param path the keys that lead to it, and for a key to its map, joined by {@code /}. Lists add nothing, and within any
 *     state it starts with {@link #STATE}
 * @param shape how the validator reads what is at the path
 * @param hint what is expected there. It says more than the shape does of an operation's arguments, for one
 * @param map the map that holds the key, or the value's key
 * @param state null outside the states
 */
record Slot(
        Syntax.Scalar scalar,
        boolean isKey,
        String path,
        Shape shape,
        Shape hint,
        Syntax map,
        Draft.@Nullable DeclaredState state) {
    static final String STATE = "states/*";

    /** Whether the path is these keys of a state. */
    boolean isInStateAt(String keys) {
        return path.equals(STATE + "/" + keys);
    }

    /** Whether it is a value that names a state. */
    boolean namesState() {
        return !isKey && Shapes.ofScalar(shape) == Shape.Simple.STATE;
    }
}
