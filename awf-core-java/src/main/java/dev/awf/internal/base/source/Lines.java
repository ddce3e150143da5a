package dev.awf.internal.base.source;

import java.util.Arrays;

/**
 * Converts between offsets in a text and its lines and columns, which count from 1. A line ends with LF, CRLF or CR.
 * Columns count as the YAML parser's do: in code points, without byte-order marks.
 */
final class Lines {
    private static final char BOM = '\uFEFF';

    private final String text;
    private final int[] starts;

    /** Whether each char is one column. */
    private final boolean even;

    Lines(String text) {
        this.text = text;
        int[] found = new int[16];
        int count = 1;
        boolean allEven = true;
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            allEven &= hasColumn(c);
            if (c == '\n' || (c == '\r' && !text.startsWith("\n", at + 1))) {
                found = count == found.length ? Arrays.copyOf(found, 2 * count) : found;
                found[count++] = at + 1;
            }
        }
        starts = Arrays.copyOf(found, count);
        even = allEven;
    }

    private static boolean hasColumn(char c) {
        return c != BOM && !Character.isLowSurrogate(c);
    }

    /** A line that does not exist is empty, at the end of the text. */
    int start(int line) {
        return line >= 1 && line <= starts.length ? starts[line - 1] : text.length();
    }

    /** Where the line's break starts. */
    int end(int line) {
        if (line < 1 || line >= starts.length) {
            return text.length();
        }
        return starts[line] - (text.startsWith("\r\n", starts[line] - 2) ? 2 : 1);
    }

    int lineOf(int offset) {
        int found = Arrays.binarySearch(starts, offset);
        return found >= 0 ? found + 1 : -found - 1;
    }

    int columnOf(int offset) {
        int start = start(lineOf(offset));
        if (even) {
            return 1 + offset - start;
        }
        int column = 1;
        for (int at = start; at < offset; at++) {
            column += hasColumn(text.charAt(at)) ? 1 : 0;
        }
        return column;
    }

    /** A column past the line's end is that end. */
    int offsetOf(int line, int column) {
        int at = start(line);
        int end = end(line);
        if (even) {
            return at + Math.max(0, Math.min(column - 1, end - at));
        }
        for (int left = column; at < end; at++) {
            if (hasColumn(text.charAt(at)) && --left <= 0) {
                break;
            }
        }
        return at;
    }
}
