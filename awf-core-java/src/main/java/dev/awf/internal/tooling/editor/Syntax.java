package dev.awf.internal.tooling.editor;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part of a buffer's YAML, as {@link TolerantYaml} reads it. Offsets count chars of the buffer. */
sealed interface Syntax {
    int start();

    int end();

    /** The value under a key; null if there is none, or this is no map. */
    default @Nullable Syntax get(String key) {
        for (Entry entry : entries()) {
            if (entry.key().text().equals(key)) {
                return entry.value();
            }
        }
        return null;
    }

    /** The scalar under a key, or empty. */
    default String text(String key) {
        return get(key) instanceof Scalar scalar ? scalar.text().strip() : "";
    }

    default List<Entry> entries() {
        return List.of();
    }

    /** A list's items. Anything else is a list of one. */
    default List<Syntax> items() {
        return List.of(this);
    }

    /** The items under a key; none if it is absent. */
    default List<Syntax> items(String key) {
        Syntax value = get(key);
        return value == null ? List.of() : value.items();
    }

    /**
     * Text as it stands in the buffer, with its escapes and indentation but without its quotes. A missing value is empty.
     *
     * @param quote the quote around it, or a space
     */
    record Scalar(String text, int start, char quote) implements Syntax {
        @Override
        public int end() {
            return start + text.length();
        }

        /** Whether a cursor there touches it. */
        boolean touches(int offset) {
            return start <= offset && offset <= end();
        }
    }

    /** A key and its value. */
    record Entry(Scalar key, Syntax value) {}

    /** A map, which may have a key twice. */
    record Mapping(List<Entry> entries, int start, int end) implements Syntax {}

    /** A list. */
    record Sequence(List<Syntax> items, int start, int end) implements Syntax {}
}
