package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Range;

/**
 * Something that can be written at the cursor.
 *
 * @param detail a few words; may be empty
 * @param help Markdown; may be empty
 * @param text what replaces {@code range}
 */
public record Completion(String label, Kind kind, String detail, String help, Range range, String text) {
    /** What a completion is. */
    public enum Kind {
        KEY,
        VALUE,
        STATE,
        INPUT,
        FIELD,
        FUNCTION,
        FILE
    }
}
