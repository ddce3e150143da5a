package dev.awf.internal.language.expr;

import dev.awf.internal.base.value.Escapes;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.SyntaxException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits an expression into tokens. */
final class ExprLexer {
    private static final List<String> PAIRS = List.of("==", "!=", "<=", ">=", "&&", "||", "??", "?.");

    /** A word or symbol as spelt; or, with a {@code constant}, a number or string. The last token is empty. */
    record Token(String text, @Nullable Object constant, int offset) {
        int end() {
            return offset + text.length();
        }

        boolean isWord() {
            return constant == null && !text.isEmpty() && isNameChar(text.charAt(0));
        }
    }

    private ExprLexer() {}

    static List<Token> tokens(String text) {
        List<Token> tokens = new ArrayList<>();
        for (int at = 0; at < text.length(); ) {
            if (Character.isWhitespace(text.charAt(at))) {
                at++;
            } else {
                Token token = token(text, at);
                tokens.add(token);
                at += token.text().length();
            }
        }
        tokens.add(new Token("", null, text.length()));
        return tokens;
    }

    private static Token token(String text, int at) {
        char c = text.charAt(at);
        if (c == '"' || c == '\'') {
            return string(text, at);
        }
        if (isDigit(text, at) || (c == '.' && isDigit(text, at + 1))) {
            return number(text, at);
        }
        if (isNameChar(c)) {
            return new Token(text.substring(at, nameEnd(text, at)), null, at);
        }
        for (String pair : PAIRS) {
            if (text.startsWith(pair, at) && !(pair.equals("?.") && isDigit(text, at + 2))) {
                return new Token(pair, null, at);
            }
        }
        if ("()[],.?:!<>+-*/%".indexOf(c) < 0) {
            throw new SyntaxException(
                    "unexpected '" + Character.toString(text.codePointAt(at)) + "'",
                    at,
                    c == '=' ? "compare with ==" : "");
        }
        return new Token(String.valueOf(c), null, at);
    }

    private static Token string(String text, int start) {
        int end = start + 1;
        while (end < text.length() && text.charAt(end) != text.charAt(start)) {
            end += text.charAt(end) == '\\' ? 2 : 1;
        }
        if (end >= text.length()) {
            throw new SyntaxException("the string is not closed", start);
        }
        return new Token(
                text.substring(start, end + 1), Escapes.decode(text.substring(start + 1, end), start + 1), start);
    }

    private static Token number(String text, int start) {
        int end = nameEnd(text, start);
        if (text.startsWith(".", end) && isDigit(text, end + 1)) {
            end = nameEnd(text, end + 1);
        }
        if ("eE".indexOf(text.charAt(end - 1)) >= 0 && isDigit(text, end + 1)) {
            end = nameEnd(text, end + 1);
        }
        String spelling = text.substring(start, end);
        BigDecimal value = Num.decimal(spelling.replace("_", ""));
        if (value == null) {
            throw new SyntaxException("'" + spelling + "' is not a decimal number", start);
        }
        return new Token(spelling, Num.of(value), start);
    }

    private static int nameEnd(String text, int from) {
        int end = from;
        while (end < text.length() && isNameChar(text.charAt(end))) {
            end++;
        }
        return end;
    }

    private static boolean isNameChar(char c) {
        return Character.isLetterOrDigit(c) || c == '_';
    }

    private static boolean isDigit(String text, int index) {
        return index < text.length() && text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }
}
