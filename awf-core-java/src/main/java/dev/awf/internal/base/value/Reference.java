package dev.awf.internal.base.value;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A path from the root that a template or expression reads, such as {@code states.build.Output}.
 *
 * @param keys the same names, each with its place in the text
 * @param offset where it starts in its text
 * @param guarded whether its absence is provided for, as inside an {@code if}
 */
public record Reference(List<String> path, List<Key> keys, int offset, boolean guarded) {
    /**
     * One name of a path, by its offsets in the text.
     *
     * @param quoted whether it is written as a string, whose quotes lie outside the offsets
     */
    public record Key(String name, int from, int to, boolean quoted) {
        /** A key that is written from {@code from} to {@code to} as a constant, with its quotes if it is text. */
        public static Key ofConstant(@Nullable Object value, int from, int to) {
            int quote = value instanceof String ? 1 : 0;
            return new Key(Values.text(value), from + quote, to - quote, quote > 0);
        }
    }

    public static Reference of(List<Key> keys, int offset, boolean guarded) {
        List<String> path = new ArrayList<>(keys.size());
        for (Key key : keys) {
            path.add(key.name());
        }
        return new Reference(path, keys, offset, guarded);
    }

    /** Just after its last name and that name's quote. */
    public int end() {
        Key last = keys.get(keys.size() - 1);
        return last.to() + (last.quoted() ? 1 : 0);
    }

    /** The same path, where {@code chars} more stand before its text. */
    public Reference shifted(int chars) {
        List<Key> moved = new ArrayList<>();
        for (Key key : keys) {
            moved.add(new Key(key.name(), key.from() + chars, key.to() + chars, key.quoted()));
        }
        return new Reference(path, moved, offset + chars, guarded);
    }

    public String root() {
        return Fields.normalize(path.get(0));
    }

    @Override
    public String toString() {
        return String.join(".", path);
    }
}
