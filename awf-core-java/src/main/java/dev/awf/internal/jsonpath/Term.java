package dev.awf.internal.jsonpath;

import org.jspecify.annotations.Nullable;

/** Part of a filter. It has one of the RFC's three types: a value, a test, or the nodes of a {@link Query}. */
interface Term {
    /** What a {@link Value} gives where there is none, which is not the same as null. */
    Object NOTHING = new Object();

    interface Value extends Term {
        @Nullable
        Object of(@Nullable Object current, @Nullable Object root);
    }

    interface Test extends Term {
        boolean holds(@Nullable Object current, @Nullable Object root);
    }
}
