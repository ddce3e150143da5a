package dev.awf.internal.language.template;

import dev.awf.internal.base.value.Escapes;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.SyntaxException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a template into literal text and the tokens of its actions. */
final class TemplateLexer {
    enum TokenType {
        TEXT,
        OPEN,
        CLOSE,
        /** A keyword, function or root name. */
        NAME,
        /** {@code .} or a variable. */
        VARIABLE,
        /** {@code .name}, touching what it follows. */
        FIELD,
        CONSTANT,
        SYMBOL,
        END
    }

    record Token(TokenType type, String text, @Nullable Object value, int offset, int end) {
        boolean is(TokenType wanted, String spelling) {
            return type == wanted && text.equals(spelling);
        }
    }

    private final String text;
    private final List<Token> tokens = new ArrayList<>();
    private int at;

    private TemplateLexer(String text) {
        this.text = text;
    }

    static List<Token> tokens(String text) {
        TemplateLexer lexer = new TemplateLexer(text);
        while (lexer.at < text.length()) {
            lexer.literalThenAction();
        }
        lexer.add(TokenType.END, "", text.length());
        return lexer.tokens;
    }

    private void literalThenAction() {
        int open = text.indexOf("{{", at);
        int end = open < 0 ? text.length() : open;
        boolean trims = open >= 0 && text.startsWith("-", open + 2) && isBlank(open + 3);
        while (trims && end > at && isBlank(end - 1)) {
            end--;
        }
        if (end > at) {
            add(TokenType.TEXT, text.substring(at, end), at);
        }
        at = open < 0 ? text.length() : open + (trims ? 3 : 2);
        if (open >= 0) {
            action(open);
        }
    }

    private void action(int open) {
        skipBlanks();
        if (text.startsWith("/*", at)) {
            int end = text.indexOf("*/", at + 2);
            at = end + 2;
            if (end < 0 || !closes()) {
                throw new SyntaxException("the comment is not closed", open, "end it with */}}");
            }
            return;
        }
        add(TokenType.OPEN, "{{", open);
        while (!closes()) {
            if (at >= text.length()) {
                throw new SyntaxException("'{{' is never closed", open, "add }}, or write a literal {{ as {{\"{{\"}}");
            }
            token();
        }
        add(TokenType.CLOSE, "}}", open);
    }

    /** Skips blanks, then the closing braces and what they trim, if they are next. */
    private boolean closes() {
        skipBlanks();
        if (text.startsWith("-}}", at) && isBlank(at - 1)) {
            at += 3;
            skipBlanks();
            return true;
        }
        boolean closes = text.startsWith("}}", at);
        at += closes ? 2 : 0;
        return closes;
    }

    private void token() {
        int start = at;
        char c = text.charAt(at);
        if (c == '"' || c == '`') {
            tokens.add(new Token(TokenType.CONSTANT, "a string", string(c), start, at));
        } else if (isDigit(at) || ("+-.".indexOf(c) >= 0 && isDigit(at + 1))) {
            number();
        } else if (c == '.') {
            add(TokenType.VARIABLE, ".", start);
            at += isNameChar(at + 1) ? 0 : 1;
            fields();
        } else if (c == '$' || isNameChar(at)) {
            at = nameEnd(at + 1, false);
            add(c == '$' ? TokenType.VARIABLE : TokenType.NAME, text.substring(start, at), start);
            fields();
        } else if (text.startsWith(":=", at) || "|(),=".indexOf(c) >= 0) {
            at += c == ':' ? 2 : 1;
            add(TokenType.SYMBOL, text.substring(start, at), start);
            if (c == ')') {
                fields();
            }
        } else {
            throw new SyntaxException(
                    "unexpected '" + Character.toString(text.codePointAt(at)) + "' in an action",
                    at,
                    c == '\''
                            ? "text in a template takes double quotes"
                            : "templates have functions, such as eq; a condition with operators takes no braces");
        }
    }

    private void fields() {
        while (text.startsWith(".", at) && isNameChar(at + 1)) {
            int start = at;
            at = nameEnd(at + 1, true);
            add(TokenType.FIELD, text.substring(start + 1, at), start);
        }
    }

    private int nameEnd(int from, boolean hyphens) {
        int end = from;
        while (isNameChar(end) || (hyphens && text.startsWith("-", end) && isNameChar(end + 1))) {
            end++;
        }
        return end;
    }

    private void number() {
        int start = at++;
        while (isNameChar(at)
                || text.startsWith(".", at)
                || ("eE".indexOf(text.charAt(at - 1)) >= 0 && (text.startsWith("-", at) || text.startsWith("+", at)))) {
            at++;
        }
        String spelling = text.substring(start, at);
        BigDecimal value = Num.decimal(spelling);
        if (value == null) {
            throw new SyntaxException("'" + spelling + "' is not a decimal number", start);
        }
        Num spelt = Num.spelt(spelling);
        tokens.add(new Token(TokenType.CONSTANT, spelling, spelt != null ? spelt : Num.of(value), start, at));
    }

    private String string(char quote) {
        int start = at++;
        while (at < text.length() && text.charAt(at) != quote && (quote == '`' || text.charAt(at) != '\n')) {
            at += quote == '"' && text.charAt(at) == '\\' ? 2 : 1;
        }
        if (at >= text.length() || text.charAt(at) != quote) {
            throw new SyntaxException("the string is not closed", start);
        }
        String body = text.substring(start + 1, at++);
        return quote == '`' ? body : Escapes.decode(body, start + 1);
    }

    private void add(TokenType type, String spelling, int offset) {
        tokens.add(new Token(type, spelling, null, offset, offset + spelling.length()));
    }

    private void skipBlanks() {
        while (isBlank(at)) {
            at++;
        }
    }

    private boolean isBlank(int index) {
        return index < text.length() && " \t\r\n".indexOf(text.charAt(index)) >= 0;
    }

    private boolean isDigit(int index) {
        return index < text.length() && text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }

    private boolean isNameChar(int index) {
        return index < text.length() && (Character.isLetterOrDigit(text.charAt(index)) || text.charAt(index) == '_');
    }
}
