package dev.awf.internal.base.source;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Where each char of a YAML scalar's value is written. It reads the file beside the value: in every style the two have
 * the same chars in the same order, once escapes are decoded and blanks are left out. So it needs no rules for folding,
 * indentation or chomping, and only the place of a blank is approximate.
 */
final class ScalarLayout {
    private static final String ESCAPES = "0abtnvfreN_LP";
    private static final String MEANINGS = "\0\007\b\t\n\013\f\r\033\u0085\u00A0\u2028\u2029";

    private final String file;
    private final int offset;
    private final String value;
    private final int[] starts;
    private final int[] ends;
    private char quote;
    private int contentStart;
    private int end;

    /** The next place to read, and what is written from there up to {@link #after}. */
    private int at;

    private int after;
    private int codePoint;

    private ScalarLayout(String file, int offset, String value) {
        this.file = file;
        this.offset = offset;
        this.value = value;
        starts = new int[value.length()];
        ends = new int[value.length()];
    }

    /** Null if the value is not written at this offset, where its anchor or tag may come first. */
    static @Nullable ScalarLayout find(String file, int offset, String value) {
        ScalarLayout layout = new ScalarLayout(file, offset, value);
        layout.open();
        return layout.match() ? layout : null;
    }

    boolean isOf(int otherOffset, String otherValue) {
        return offset == otherOffset && value.equals(otherValue);
    }

    /** Just after the closing quote, or else after the last char that is not blank. */
    int end() {
        return end;
    }

    /** Where a part of the value is written, without the blanks around it. An empty part follows the char before it. */
    Range range(Source source, int from, int to) {
        int first = from;
        int last = to;
        while (last > first && isBlank(value.charAt(last - 1))) {
            last--;
        }
        while (first < last && isBlank(value.charAt(first))) {
            first++;
        }
        if (first < last) {
            return new Range(source, starts[first], ends[last - 1]);
        }
        while (first > 0 && isBlank(value.charAt(first - 1))) {
            first--;
        }
        int place = first == 0 ? contentStart : ends[first - 1];
        return new Range(source, place, place);
    }

    /** Passes the anchor and the tag, then the opening quote or a block's header. */
    private void open() {
        at = offset;
        while (isAt("&!")) {
            while (at < file.length() && !isAt(" \t\r\n")) {
                at++;
            }
            while (isAt(" \t\r\n#")) {
                at = isAt("#") ? lineEnd() : at + 1;
            }
        }
        if (isAt("'\"")) {
            quote = file.charAt(at++);
        }
        contentStart = at;
        end = at;
        if (quote == 0 && isAt("|>")) {
            end = at + 1;
            at = lineEnd();
        }
    }

    private boolean match() {
        for (int index = 0; index < value.length(); ) {
            int wanted = value.codePointAt(index);
            boolean blank = isBlank(wanted);
            read();
            while (!blank && isBlank(codePoint)) {
                at = after;
                read();
            }
            // Two escapes may make up one character.
            wanted = codePoint == value.charAt(index) ? codePoint : wanted;
            if (!blank && codePoint != wanted) {
                return false;
            }
            int next = blank && !isBlank(codePoint) ? at : after;
            int width = Character.charCount(wanted);
            Arrays.fill(starts, index, index + width, at);
            Arrays.fill(ends, index, index + width, next);
            index += width;
            at = next;
            end = blank ? end : next;
        }
        return quote == 0 || close();
    }

    private boolean close() {
        for (read(); isBlank(codePoint); read()) {
            at = after;
        }
        end = at + 1;
        return codePoint < 0 && at < file.length();
    }

    /** Decodes what is written next; -1 at the closing quote or the end of the file. */
    private void read() {
        codePoint = at < file.length() ? file.codePointAt(at) : -1;
        after = at + Character.charCount(codePoint);
        if (quote == '\'' && file.startsWith("''", at)) {
            after++;
        } else if (quote != 0 && codePoint == quote) {
            codePoint = -1;
        } else if (quote == '"' && codePoint == '\\' && after < file.length()) {
            escape(file.charAt(after++));
        }
    }

    private void escape(char letter) {
        int digits = letter == 'x' ? 2 : letter == 'u' ? 4 : letter == 'U' ? 8 : 0;
        int simple = ESCAPES.indexOf(letter);
        codePoint = digits > 0 ? 0 : simple >= 0 ? MEANINGS.charAt(simple) : letter;
        for (; digits > 0 && after < file.length(); digits--) {
            codePoint = 16 * codePoint + Character.digit(file.charAt(after++), 16);
        }
    }

    private int lineEnd() {
        int found = at;
        while (found < file.length() && "\r\n".indexOf(file.charAt(found)) < 0) {
            found++;
        }
        return found;
    }

    private boolean isAt(String chars) {
        return at < file.length() && chars.indexOf(file.charAt(at)) >= 0;
    }

    private static boolean isBlank(int c) {
        return c == ' ' || c == '\t' || c == '\r' || c == '\n';
    }
}
