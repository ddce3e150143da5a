package dev.awf.internal.schema;

import dev.awf.internal.template.Scope;
import org.jspecify.annotations.Nullable;

/** How values enter an argument that has a syntax of its own, such as a URL, so that they stay text there. */
public interface Embedding {
    /**
     * Renders an argument. All in it but what its templates print is the author's.
     *
     * @param tree as in {@link Dynamic}
     * @throws CodedException with {@code BAD_INPUT} if a value cannot be text where it stands
     */
    @Nullable
    Object evaluate(@Nullable Object tree, Scope scope);

    /** An argument that is data through and through, such as one from a model. */
    default @Nullable Object ofData(@Nullable Object value) {
        return value;
    }
}
