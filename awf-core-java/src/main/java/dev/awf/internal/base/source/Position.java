package dev.awf.internal.base.source;

import org.jspecify.annotations.Nullable;

/**
 * A place in a file, with what it takes to work out the {@link #range} of the thing there. Lines and columns count from
 * 1, and columns in code points.
 *
 * @param value of the YAML key or scalar that starts here, if one does
 * @param length in chars of the file, if it is known already; else negative
 */
public record Position(
        Source source, int line, int column, @Nullable String value, int length) {
    public Position(Source source, int line, int column) {
        this(source, line, column, null, -1);
    }

    public static Position startOf(Source source) {
        return new Position(source, 1, 1);
    }

    /** The place of the char at {@code offset} of the whole file. */
    public static Position at(Source source, int offset) {
        return startOf(source).within(source.text(), offset);
    }

    static Position of(Source source, int start, int end) {
        return new Position(source, source.lines().lineOf(start), source.lines().columnOf(start), null, end - start);
    }

    /** This place, as the start of a YAML key or scalar with this value. */
    public Position holding(String text) {
        return new Position(source, line, column, text, -1);
    }

    /** This place, for a message that must quote {@code excerpt} in place of its line. */
    public Position quoting(String excerpt) {
        return new Position(source.quoting(line, excerpt), line, column, value, length);
    }

    /** As {@link #within(String, int, int)}, for the word, string or symbol that starts at {@code offset}. */
    public Position within(String text, int offset) {
        int from = Math.max(0, Math.min(offset, text.length()));
        return within(text, from, Words.tokenEnd(text, from));
    }

    /**
     * The place of a part of {@code text}, which is a whole file or the value that starts here. It is this place itself
     * if the part is not written in the file, as when a program or a parameter has supplied it.
     */
    public Position within(String text, int from, int to) {
        if (source.text().isEmpty()) {
            return this;
        }
        if (text.equals(source.text())) {
            return of(source, from, to);
        }
        String written = value == null ? text : value;
        int start = written.equals(text) ? from : Words.sameIn(written, text, from, to);
        ScalarLayout layout = start < 0 ? null : source.layout(offset(), written);
        return layout == null
                ? this
                : layout.range(source, start, start + to - from).position();
    }

    /** All that is written here: a scalar with its quotes, a flow list or map on one line, or else the first word. */
    public Range range() {
        int start = offset();
        if (length >= 0) {
            return new Range(source, start, start + length);
        }
        ScalarLayout layout = value == null ? null : source.layout(start, value);
        int lineEnd = source.lines().end(line);
        return new Range(source, start, layout != null ? layout.end() : Words.nodeEnd(source.text(), start, lineEnd));
    }

    /** The place just after its {@link #range}; this place itself if the file's text is not at hand. */
    public Position end() {
        int end = range().end();
        return source.text().isEmpty() ? this : of(source, end, end);
    }

    /** As {@link #range}, without a scalar's anchor, quotes or block header. */
    public Range content() {
        ScalarLayout layout = value == null ? null : source.layout(offset(), value);
        return value == null || layout == null ? range() : layout.range(source, 0, value.length());
    }

    private int offset() {
        return source.lines().offsetOf(line, column);
    }

    /** Whether it is a line of Kotlin or Java, which has no column. */
    public boolean isInProgram() {
        return source.name().endsWith(".kt") || source.name().endsWith(".java");
    }

    @Override
    public String toString() {
        return source.name() + ":" + line + (isInProgram() ? "" : ":" + column);
    }
}
