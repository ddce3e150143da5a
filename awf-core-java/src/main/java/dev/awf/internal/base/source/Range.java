package dev.awf.internal.base.source;

/**
 * A part of a file, by offsets in its text. Its lines and characters are numbered as editors do: from 0, and in UTF-16
 * units.
 *
 * @param end just after its last char
 */
public record Range(Source source, int start, int end) {
    public String text() {
        return source.text().substring(start, end);
    }

    /** Whether a cursor at this offset touches it, as one just after its last char does. */
    public boolean contains(int offset) {
        return offset >= start && offset <= end;
    }

    public int startLine() {
        return line(start);
    }

    public int startCharacter() {
        return character(start);
    }

    public int endLine() {
        return line(end);
    }

    public int endCharacter() {
        return character(end);
    }

    /** Where it starts, as messages say it. */
    public Position position() {
        return Position.of(source, start, end);
    }

    private int line(int offset) {
        return source.lines().lineOf(offset) - 1;
    }

    private int character(int offset) {
        return offset - source.lines().start(line(offset) + 1);
    }
}
