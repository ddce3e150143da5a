package dev.awf.internal.tooling.editor;

import dev.awf.internal.language.schema.Shape;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The path that is being written in a template or an expression, such as {@code states.build.Ou}.
 *
 * @param parents the names before the last
 * @param start where the last name starts in the buffer
 */
record OpenPath(List<String> parents, int start, Form form) {
    /** How the last name is written. */
    enum Form {
        /** After a dot in a template. */
        TEMPLATE_FIELD,
        /** A function or a root, in a template. */
        TEMPLATE_WORD,
        /** After a dot in an expression, where it can hold no hyphen. */
        EXPRESSION_FIELD,
        /** A function or a root, in an expression. */
        EXPRESSION_WORD,
        /** In quotes, as in {@code states['a-b']}. */
        STRING
    }

    /** No path that is worth completing is longer. */
    private static final int MAX_LENGTH = 300;

    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_-]+");
    private static final Pattern OPEN_KEY = Pattern.compile(
            "(?:index\\s+\\$?\\.?(states|inputs)\\s+|(states|inputs)\\[)\\\\?(?:''|['\"`])([\\p{L}\\p{N}_-]*)$");

    /** The path that ends at the cursor; null if the cursor is in no template's action and no expression. */
    static @Nullable OpenPath at(Slot slot, int offset) {
        Syntax.Scalar scalar = slot.scalar();
        Shape shape = Shapes.ofScalar(slot.shape());
        String before = scalar.text().substring(0, offset - scalar.start());
        int open = before.lastIndexOf("{{");
        if (slot.isKey() || !Shapes.takesTemplate(shape)) {
            return null;
        }
        if (open >= 0 && before.indexOf("}}", open) < 0) {
            return in(before.substring(open + 2), offset, true, scalar.quote());
        }
        return Shapes.takesExpression(shape) && !scalar.text().contains("{{")
                ? in(before, offset, false, scalar.quote())
                : null;
    }

    private static @Nullable OpenPath in(String written, int end, boolean isTemplate, char quote) {
        String code = written.substring(Math.max(0, written.length() - MAX_LENGTH));
        Matcher key = OPEN_KEY.matcher(code);
        if (key.find()) {
            String root = Objects.requireNonNullElse(key.group(1), key.group(2));
            return new OpenPath(List.of(root), end - key.group(3).length(), Form.STRING);
        }
        if (endsInString(quote == '\'' ? written.replace("''", "'") : written.replace("\\\"", "\""))) {
            return null;
        }
        int last = nameStart(code, code.length(), isTemplate);
        int start = end - (code.length() - last);
        if (last == 0 || code.charAt(last - 1) != '.') {
            return new OpenPath(List.of(), start, isTemplate ? Form.TEMPLATE_WORD : Form.EXPRESSION_WORD);
        }
        String parents = code.substring(pathStart(code, last - 1, isTemplate), last - 1);
        if (parents.startsWith(")") || parents.matches("\\$[^.].*") || (parents.isEmpty() && !isTemplate)) {
            return null;
        }
        List<String> names =
                NAME.matcher(parents).results().map(MatchResult::group).toList();
        return new OpenPath(names, start, isTemplate ? Form.TEMPLATE_FIELD : Form.EXPRESSION_FIELD);
    }

    /** Goes back over names, dots and keys in brackets, and over a {@code $} or {@code )} before them. */
    private static int pathStart(String code, int end, boolean isTemplate) {
        int start = end;
        while (start > 0) {
            char c = code.charAt(start - 1);
            int earlier = c == ']' ? code.lastIndexOf('[', start - 1) : nameStart(code, start, isTemplate);
            if (c == '.' || (c == '?' && code.startsWith(".", start))) {
                start--;
            } else if (earlier >= 0 && earlier < start) {
                start = earlier;
            } else {
                return c == '$' || c == ')' ? start - 1 : start;
            }
        }
        return start;
    }

    private static int nameStart(String code, int end, boolean hyphens) {
        int start = end;
        while (start > 0 && isNameChar(code.charAt(start - 1), hyphens && start > 1)) {
            start--;
        }
        return start;
    }

    static boolean isNameChar(char c, boolean hyphens) {
        return Character.isLetterOrDigit(c) || c == '_' || (hyphens && c == '-');
    }

    private static boolean endsInString(String code) {
        char open = 0;
        for (int i = 0; i < code.length(); i++) {
            char c = code.charAt(i);
            open = open == 0 && "\"'`".indexOf(c) >= 0 ? c : open == c ? 0 : open;
        }
        return open != 0;
    }

    /** A name with a hyphen as an expression must have it, in a value with this quote around it. */
    static String inBrackets(String name, char quote) {
        return quote == '\'' ? "[\"" + name + "\"]" : "['" + name + "']";
    }
}
