package dev.awf.internal.base.source;

import java.util.ArrayList;
import java.util.List;

/** Finds the extent of a thing in a text, where its parser has told only the start. */
final class Words {
    private Words() {}

    /** The end of the name, path, quoted string or symbol that starts at {@code from} of a template or an expression. */
    static int tokenEnd(String text, int from) {
        if (from >= text.length()) {
            return from;
        }
        char first = text.charAt(from);
        if (text.startsWith("{{", from) || "\"'`".indexOf(first) >= 0) {
            String closer = first == '{' ? "}}" : String.valueOf(first);
            int closed = text.indexOf(closer, from + closer.length());
            int lineEnd = text.indexOf('\n', from);
            return closed >= 0 ? closed + closer.length() : lineEnd >= 0 ? lineEnd : text.length();
        }
        int end = from + Character.charCount(text.codePointAt(from));
        boolean isName = isNameChar(first) || first == '$' || first == '.';
        while (isName
                && end < text.length()
                && (isNameChar(text.charAt(end)) || (first == '.' && text.charAt(end) == '.'))) {
            end++;
        }
        return end;
    }

    static boolean isNameChar(char c) {
        return Character.isLetterOrDigit(c) || c == '_';
    }

    /** The end of the YAML at {@code from}, up to {@code limit}: its closing bracket, or that of its first word. */
    static int nodeEnd(String text, int from, int limit) {
        if (from < limit && "[{".indexOf(text.charAt(from)) >= 0) {
            return bracketEnd(text, from, limit);
        }
        int end = from;
        while (end < limit && " \t,:]}".indexOf(text.charAt(end)) < 0) {
            end++;
        }
        return end == from && from < limit && " \t".indexOf(text.charAt(from)) < 0 ? from + 1 : end;
    }

    private static int bracketEnd(String text, int from, int limit) {
        int depth = 0;
        char quote = 0;
        for (int at = from; at < limit; at++) {
            char c = text.charAt(at);
            if (quote != 0) {
                at += quote == '"' && c == '\\' ? 1 : 0;
                quote = c == quote ? 0 : quote;
            } else if ((c == '"' || c == '\'') && !isNameChar(text.charAt(at - 1))) {
                quote = c;
            } else if (c == '[' || c == '{') {
                depth++;
            } else if ((c == ']' || c == '}') && --depth == 0) {
                return at + 1;
            }
        }
        return limit;
    }

    /**
     * Where a part of {@code derived} stands in {@code written}, from which it was made by changing other parts; -1 if
     * that cannot be told. The second of three occurrences in the one is the second of three in the other.
     */
    static int sameIn(String written, String derived, int from, int to) {
        String part = derived.substring(from, to);
        List<Integer> there = occurrences(written, part);
        List<Integer> here = occurrences(derived, part);
        return !here.isEmpty() && here.size() == there.size() ? there.get(here.indexOf(from)) : -1;
    }

    private static List<Integer> occurrences(String text, String part) {
        List<Integer> found = new ArrayList<>();
        for (int at = text.indexOf(part); at >= 0 && !part.isEmpty(); at = text.indexOf(part, at + 1)) {
            found.add(at);
        }
        return found;
    }
}
