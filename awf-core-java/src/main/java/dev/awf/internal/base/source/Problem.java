package dev.awf.internal.base.source;

import dev.awf.internal.base.error.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An error or warning about a file: its position, its message, and a {@code hint}, which may be empty. */
public record Problem(Level level, ErrorCode code, Position position, String message, String hint) {
    private static final int EXCERPT_WIDTH = 110;
    private static final int EXCERPT_LEAD = 40;

    /** How much a problem matters. */
    public enum Level {
        /** Stops {@code run} and fails {@code validate}. */
        ERROR,
        /** Fails {@code validate}, but only warns in {@code run}. */
        LINT,
        /** Fails only {@code validate --strict}. */
        WARNING,
        /** Fails nothing, and only {@code validate} shows it. */
        HINT;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The problems that are errors, in the same order. */
    public static List<Problem> errors(List<Problem> problems) {
        List<Problem> errors = new ArrayList<>();
        for (Problem problem : problems) {
            if (problem.level == Level.ERROR) {
                errors.add(problem);
            }
        }
        return errors;
    }

    public Problem asError() {
        return new Problem(Level.ERROR, code, position, message.replace(" is ignored", ""), hint);
    }

    /** What it is about. For a syntax error, which has only a start, that is the word there. */
    public Range range() {
        return position.range();
    }

    /** The edit that its "did you mean" asks for, if there is one. */
    public @Nullable Replacement fix() {
        return Replacement.suggestedBy(this);
    }

    /** One line, with the hint. */
    public String summary() {
        return position + ": " + message + (hint.isEmpty() ? "" : " (" + hint + ")") + " [" + code.id() + "]";
    }

    /** The message, then the source line with its range underlined and the hint beside that. */
    public String render(boolean withHint) {
        String heading =
                position + ": " + (level == Level.ERROR ? "" : level.label() + ": ") + message + " [" + code.id() + "]";
        String advice = withHint ? hint : "";
        String written = code == ErrorCode.YAML_SYNTAX
                ? HiddenValues.unparsedLine(position.source(), position.line())
                : position.source().line(position.line());
        int[] line = withoutPasswords(written)
                .codePoints()
                .map(c -> Character.isISOControl(c) ? ' ' : c)
                .toArray();
        if (line.length == 0) {
            return advice.isEmpty() ? heading : heading + "\n  " + advice;
        }
        int mark = Math.min(position.column() - 1, line.length);
        int from = line.length <= EXCERPT_WIDTH ? 0 : Math.max(0, mark - EXCERPT_LEAD);
        int to = Math.min(line.length, from + EXCERPT_WIDTH);
        String number = "  " + position.line();
        String lead = from > 0 ? "…" : "";
        String excerpt = lead + new String(line, from, to - from) + (to < line.length ? "…" : "");
        String marks = " ".repeat(lead.length() + mark - from) + "^".repeat(Math.max(1, markEnd(to) - mark));
        return heading + "\n" + number + " | " + excerpt + "\n" + " ".repeat(number.length()) + " | "
                + (marks + " " + advice).stripTrailing();
    }

    /** A password in a URL becomes as many asterisks, so that the mark stays in place. */
    private static String withoutPasswords(String line) {
        return Pattern.compile("(://[^\\s:/@]*:)([^\\s'\"{]+)@")
                .matcher(line)
                .replaceAll(url -> "$1"
                        + "*".repeat(url.group(2).codePointCount(0, url.group(2).length())) + "@");
    }

    /** Of a range that goes on below, the rest of this line is underlined. */
    private int markEnd(int limit) {
        Position end = position.end();
        return end.line() == position.line() ? Math.min(limit, end.column() - 1) : limit;
    }
}
