package dev.awf.internal.steps.sql;

import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.value.SyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads just enough of SQL to find its placeholders and the end of its statement. */
final class SqlScanner {
    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[\\p{L}_][\\p{L}\\p{N}_]*)?\\$");
    private static final Pattern NUMBERED = Pattern.compile("[$?]([0-9]+)");
    private static final int MAX_NUMBER_DIGITS = 5;

    private final String sql;
    private final boolean postgres;
    private final StringBuilder out = new StringBuilder();
    private final List<Integer> slots = new ArrayList<>();
    private int at;
    private int depth;
    private String verb = "";
    private String previous = "";
    private boolean numbered;
    private boolean isTrigger;
    /** Within the BEGIN and END of a trigger or function, where a semicolon does not end the statement. */
    private boolean inBody;

    private boolean ended;

    private SqlScanner(String sql, Dialect dialect) {
        this.sql = sql;
        postgres = dialect == Dialect.POSTGRES;
    }

    /** @throws SyntaxException unless the text is one statement */
    static SqlText scan(String sql, Dialect dialect) {
        if (sql.indexOf('\0') >= 0) {
            throw new SyntaxException("has a NUL character", sql.indexOf('\0'));
        }
        SqlScanner scanner = new SqlScanner(sql, dialect);
        while (scanner.at < sql.length()) {
            scanner.next();
        }
        if (scanner.verb.isEmpty()) {
            throw new SyntaxException("has no statement", 0);
        }
        return new SqlText(scanner.out.toString(), List.copyOf(scanner.slots), scanner.verb);
    }

    private void next() {
        int start = at;
        char c = sql.charAt(at);
        if (c == ';' && !inBody && depth == 0) {
            ended = !previous.isEmpty();
            at++;
        } else if (skipBlank()) {
            out.append(ended ? "" : sql.substring(start, at));
        } else if (ended) {
            throw new SyntaxException("has a second statement", at, "give each statement a state of its own");
        } else if (placeholder()) {
            // Side by side, two would be the driver's escape for the operator.
            out.append(sql.startsWith("?", at) || sql.startsWith("$", at) ? "? " : "?");
            previous = "?";
        } else {
            skipToken();
            out.append(sql, start, at);
            note(sql.substring(start, at).toUpperCase(Locale.ROOT));
        }
    }

    private boolean skipBlank() {
        int start = at;
        if (Character.isWhitespace(sql.charAt(at))) {
            at++;
        } else if (sql.startsWith("--", at)) {
            while (at < sql.length() && sql.charAt(at) != '\n' && !(postgres && sql.charAt(at) == '\r')) {
                at++;
            }
        } else if (sql.startsWith("/*", at)) {
            skipComment();
        }
        return at > start;
    }

    private void skipComment() {
        int start = at;
        at += 2;
        for (int open = 1; open > 0; ) {
            if (at >= sql.length()) {
                throw new SyntaxException("has a comment that never ends", start);
            }
            int change = sql.startsWith("*/", at) ? -1 : postgres && sql.startsWith("/*", at) ? 1 : 0;
            open += change;
            at += change == 0 ? 1 : 2;
        }
    }

    private boolean placeholder() {
        char c = sql.charAt(at);
        if ((c != '?' && c != '$') || isEscapedOperator()) {
            return false;
        }
        Matcher number = NUMBERED.matcher(sql).region(at, sql.length());
        boolean hasNumber = number.lookingAt();
        if (!hasNumber && c == '$') {
            return false;
        }
        if (!slots.isEmpty() && hasNumber != numbered) {
            throw new SyntaxException(
                    "has both ? and $1", at, "keep to one kind; PostgreSQL's operator ? is written ??");
        }
        if (hasNumber && (number.group(1).length() > MAX_NUMBER_DIGITS || Integer.parseInt(number.group(1)) == 0)) {
            throw new SyntaxException("has the placeholder " + number.group(), at, "they count from $1");
        }
        numbered = hasNumber;
        slots.add(hasNumber ? Integer.parseInt(number.group(1)) - 1 : slots.size());
        at = hasNumber ? number.end() : at + 1;
        return true;
    }

    private boolean isEscapedOperator() {
        return postgres && sql.startsWith("??", at);
    }

    private void skipToken() {
        char c = sql.charAt(at);
        Matcher tag = DOLLAR_QUOTE.matcher(sql).region(at, sql.length());
        if (c == '\'' || c == '"' || (c == '`' && !postgres)) {
            skipQuoted(1, String.valueOf(c), false);
        } else if (c == '[' && !postgres) {
            skipQuoted(1, "]", false);
        } else if (postgres && sql.regionMatches(true, at, "E'", 0, 2)) {
            skipQuoted(2, "'", true);
        } else if (postgres && tag.lookingAt()) {
            skipQuoted(tag.group().length(), tag.group(), false);
        } else if (isWordPart(c)) {
            while (at < sql.length() && (isWordPart(sql.charAt(at)) || sql.charAt(at) == '$')) {
                at++;
            }
        } else {
            at += isEscapedOperator() ? 2 : 1;
        }
    }

    private static boolean isWordPart(char c) {
        return Character.isLetterOrDigit(c) || c == '_' || c > 0x7f;
    }

    private void skipQuoted(int opener, String closer, boolean backslashes) {
        int start = at;
        at += opener;
        while (at < sql.length()) {
            if ((backslashes && sql.charAt(at) == '\\') || (closer.equals("'") && sql.startsWith("''", at))) {
                at += 2;
            } else if (sql.startsWith(closer, at)) {
                at += closer.length();
                return;
            } else {
                at++;
            }
        }
        throw new SyntaxException("has a quote that never ends", start);
    }

    private void note(String token) {
        if (token.equals("(") || token.equals(")")) {
            depth = Math.max(0, depth + (token.equals("(") ? 1 : -1));
        } else if (verb.isEmpty() || (verb.equals("WITH") && depth == 0 && SqlText.isAboutRows(token))) {
            verb = token;
        } else if (verb.equals("CREATE") && depth == 0) {
            isTrigger |= token.equals("TRIGGER")
                    && Set.of("CREATE", "TEMP", "TEMPORARY").contains(previous);
            boolean opens =
                    postgres ? previous.equals("BEGIN") && token.equals("ATOMIC") : isTrigger && token.equals("BEGIN");
            boolean closes = token.equals("END") && (previous.equals(";") || previous.equals("ATOMIC"));
            inBody = (inBody || opens) && !closes;
        }
        previous = token;
    }
}
