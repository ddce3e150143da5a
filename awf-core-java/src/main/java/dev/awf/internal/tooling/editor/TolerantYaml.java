package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.value.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads any text as YAML, as well as it can, and never fails. A quote or bracket that is not closed ends where the
 * indentation does, and a word that stands among keys is a key. It finds structure only: the real parser judges the file.
 */
final class TolerantYaml {
    private static final char NO_QUOTE = ' ';

    /** The margin of a flow collection that may go on at any indentation. */
    private static final int NO_MARGIN = -2;

    private final String text;
    private final Map<String, Syntax> anchors = new HashMap<>();
    private int at;
    private int depth;

    /** Whether the flow collection that is being read has turned out not to be well formed. */
    private boolean malformed;

    private TolerantYaml(String text) {
        this.text = text;
    }

    static Syntax read(String text) {
        TolerantYaml reader = new TolerantYaml(text);
        reader.skipPrologue();
        return reader.value(-1, false);
    }

    private void skipPrologue() {
        at = text.startsWith("\uFEFF") ? 1 : 0;
        at = nextContent(at);
        while (peek(at) == '%') {
            at = nextContent(lineEnd(at));
        }
        at += text.startsWith("---", at) && isBlank(at + 3) ? 3 : 0;
    }

    /** What follows a key's colon or an item's dash, whose column is {@code margin}. */
    private Syntax value(int margin, boolean afterKey) {
        int from = at;
        String anchor = properties();
        int next = nextContent(at);
        boolean below = next > lineEnd(at);
        boolean belongs = !below || column(next) > margin || (afterKey && column(next) == margin && isDash(next));
        if (next == text.length() || !belongs) {
            return plain(from, from);
        }
        if (depth >= Limits.NESTING) {
            at = lineEnd(next);
            return plain(from, from);
        }
        at = next;
        depth++;
        Syntax value = afterKey && !below ? inline(margin) : block(margin);
        depth--;
        return anchored(anchor, value);
    }

    private Syntax block(int margin) {
        if (isDash(at)) {
            return sequence(column(at));
        }
        int next = nextContent(lineEnd(at));
        boolean amongKeys = Character.isLetter(peek(at)) && column(next) == column(at) && keyEnd(next) >= 0;
        return keyEnd(at) >= 0 || amongKeys ? mapping(margin < 0 ? 0 : column(at)) : inline(margin);
    }

    private Syntax sequence(int column) {
        int start = at;
        List<Syntax> items = new ArrayList<>();
        for (int next = at; isDash(next) && column(next) == column; next = nextContent(lineEnd(at))) {
            at = next + 1;
            items.add(value(column, false));
        }
        return new Syntax.Sequence(items, start, at);
    }

    private Syntax mapping(int column) {
        int start = at;
        List<Syntax.Entry> entries = new ArrayList<>();
        for (int next = at; next < text.length() && column(next) >= column; next = nextContent(lineEnd(at))) {
            int colon = keyEnd(next);
            at = next;
            if (colon < 0) {
                at = plainEnd(next, false);
                entries.add(new Syntax.Entry(plain(next, at), plain(at, at)));
            } else {
                Syntax.Scalar key = isQuote(next) ? quoted(column) : plain(next, trimmed(next, colon));
                at = colon + 1;
                entries.add(new Syntax.Entry(key, value(column(next), true)));
            }
        }
        return new Syntax.Mapping(merged(entries), start, at);
    }

    /** With the entries that {@code <<} brings in, after those that are written. */
    private static List<Syntax.Entry> merged(List<Syntax.Entry> written) {
        Map<String, Syntax.Entry> inherited = new LinkedHashMap<>();
        List<Syntax.Entry> all = new ArrayList<>();
        for (Syntax.Entry entry : written) {
            if (entry.key().text().equals("<<")) {
                entry.value().items().stream()
                        .flatMap(map -> map.entries().stream())
                        .forEach(each -> inherited.putIfAbsent(each.key().text(), each));
            } else {
                all.add(entry);
            }
        }
        all.forEach(entry -> inherited.remove(entry.key().text()));
        all.addAll(inherited.values());
        return all;
    }

    private Syntax inline(int margin) {
        int start = at;
        if (isBracket(at)) {
            malformed = false;
            Syntax whole = flow(NO_MARGIN);
            if (!malformed) {
                return whole;
            }
            at = start;
            return flow(margin);
        }
        if (peek(at) == '|' || peek(at) == '>') {
            return blockScalar(margin);
        }
        if (isQuote(at) || peek(at) == '*') {
            return isQuote(at) ? quoted(margin) : alias();
        }
        at = plainEnd(at, false);
        for (int next = nextContent(at); continues(next, margin) && keyEnd(next) < 0; next = nextContent(at)) {
            at = plainEnd(next, false);
        }
        return plain(start, at);
    }

    private Syntax blockScalar(int margin) {
        int start = lineEnd(at);
        at = indentedEnd(start, margin);
        return plain(start, at);
    }

    /** The end of this line, or of the last of those after it that are indented past the margin. */
    private int indentedEnd(int from, int margin) {
        int end = lineEnd(from);
        for (int next = nextVisible(end); continues(next, margin); next = nextVisible(end)) {
            end = lineEnd(next);
        }
        return end;
    }

    private boolean continues(int next, int margin) {
        return next < text.length() && column(next) > margin;
    }

    private Syntax.Scalar quoted(int margin) {
        int open = at;
        int close = closingQuote(open, text.length());
        // A quote on a later line that more text follows opens another value.
        boolean closed =
                close >= 0 && (close < lineEnd(open) || "\r\n,]}#\0".indexOf(peek(afterSpaces(close + 1))) >= 0);
        int end = closed ? close : margin == NO_MARGIN ? lineEnd(open) : indentedEnd(open, margin);
        malformed |= !closed;
        at = closed ? end + 1 : end;
        return new Syntax.Scalar(text.substring(open + 1, end), open + 1, peek(open));
    }

    private int closingQuote(int open, int limit) {
        char quote = peek(open);
        for (int i = open + 1; i < limit; i++) {
            if (quote == '"' ? peek(i) == '\\' : text.startsWith("''", i)) {
                i++;
            } else if (peek(i) == quote) {
                return i;
            }
        }
        return -1;
    }

    /** A collection in brackets. With no margin it gives up at the first fault, and is then read again with one. */
    private Syntax flow(int margin) {
        int start = at++;
        boolean isMap = peek(start) == '{';
        List<Syntax.Entry> entries = new ArrayList<>();
        List<Syntax> items = new ArrayList<>();
        boolean separated = true;
        depth++;
        while (advanceInFlow(margin)) {
            char c = peek(at);
            if (c == '}' || c == ']') {
                malformed |= isMap != (c == '}');
                at++;
                break;
            } else if (c == ',' || c == ':') {
                separated = c == ',';
                malformed |= !separated;
                at++;
            } else {
                malformed |= !separated;
                separated = false;
                flowMember(margin, isMap, entries, items);
            }
        }
        depth--;
        return isMap ? new Syntax.Mapping(merged(entries), start, at) : new Syntax.Sequence(items, start, at);
    }

    private void flowMember(int margin, boolean isMap, List<Syntax.Entry> entries, List<Syntax> items) {
        Syntax first = flowValue(margin);
        boolean paired = peek(afterSpaces(at)) == ':';
        Syntax value = plain(at, at);
        if (paired) {
            at = afterSpaces(at) + 1;
            value = advanceInFlow(margin) && ",]}".indexOf(peek(at)) < 0 ? flowValue(margin) : plain(at, at);
        }
        if (first instanceof Syntax.Scalar key && (isMap || paired)) {
            Syntax.Entry entry = new Syntax.Entry(key, value);
            entries.add(entry);
            items.add(new Syntax.Mapping(List.of(entry), key.start(), at));
        } else {
            items.add(first);
        }
    }

    /** Moves to the next token, if that still belongs to the flow collection. */
    private boolean advanceInFlow(int margin) {
        int next = nextContent(at);
        boolean leaves = margin == NO_MARGIN ? malformed : startsLine(text, next) && column(next) <= margin;
        if (next == text.length() || leaves) {
            malformed = true;
            return false;
        }
        at = next;
        return true;
    }

    private Syntax flowValue(int margin) {
        String anchor = properties();
        int start = at;
        if (isBracket(at) && depth < Limits.NESTING) {
            return anchored(anchor, flow(margin));
        }
        if (isQuote(at) || peek(at) == '*') {
            return anchored(anchor, isQuote(at) ? quoted(margin) : alias());
        }
        at = isBracket(at) ? lineEnd(at) : plainEnd(at, true);
        for (int next = nextContent(at); margin == NO_MARGIN && plainEnd(next, true) > next; next = nextContent(at)) {
            at = plainEnd(next, true);
        }
        return anchored(anchor, plain(start, at));
    }

    /** Skips an anchor and a tag, and gives the anchor's name. */
    private String properties() {
        String anchor = "";
        for (at = afterSpaces(at); peek(at) == '&' || peek(at) == '!'; at = afterSpaces(at)) {
            boolean isAnchor = peek(at) == '&';
            String name = name();
            anchor = isAnchor ? name : anchor;
        }
        return anchor;
    }

    private Syntax alias() {
        int start = at;
        Syntax target = anchors.get(name());
        return target == null ? plain(start, at) : target;
    }

    private String name() {
        int start = ++at;
        while (!isBlank(at) && ",[]{}".indexOf(peek(at)) < 0) {
            at++;
        }
        return text.substring(start, at);
    }

    private Syntax anchored(String anchor, Syntax value) {
        if (!anchor.isEmpty()) {
            anchors.put(anchor, value);
        }
        return value;
    }

    /** The colon of the key that starts here; -1 if none does. */
    private int keyEnd(int from) {
        if (isQuote(from)) {
            int close = closingQuote(from, lineEnd(from));
            return close >= 0 && peek(afterSpaces(close + 1)) == ':' ? afterSpaces(close + 1) : -1;
        }
        int end = isDash(from) || peek(from) == '{' || peek(from) == '[' ? from : plainEnd(from, false);
        for (int i = from; i < end; i++) {
            if (peek(i) == ':' && isBlank(i + 1)) {
                return i;
            }
        }
        return -1;
    }

    /** Where unquoted text ends on this line. A template's braces are part of it, as their author means them to be. */
    private int plainEnd(int from, boolean inFlow) {
        int end = from;
        boolean inAction = false;
        while (end < text.length() && !isBreak(end) && !(peek(end) == '#' && end > 0 && isBlank(end - 1))) {
            if (text.startsWith(inAction ? "}}" : "{{", end)) {
                inAction = !inAction;
                end++;
            } else if (inFlow && !inAction && endsInFlow(end)) {
                break;
            }
            end++;
        }
        return trimmed(from, end);
    }

    private boolean endsInFlow(int offset) {
        return ",]}".indexOf(peek(offset)) >= 0
                || (peek(offset) == ':' && (isBlank(offset + 1) || ",[]{}".indexOf(peek(offset + 1)) >= 0));
    }

    private int trimmed(int start, int end) {
        int last = end;
        while (last > start && isBlank(last - 1)) {
            last--;
        }
        return last;
    }

    private Syntax.Scalar plain(int start, int end) {
        return new Syntax.Scalar(text.substring(start, end), start, NO_QUOTE);
    }

    /** The next char that is neither blank nor in a comment. */
    private int nextContent(int from) {
        int next = nextVisible(from);
        while (peek(next) == '#') {
            next = nextVisible(lineEnd(next));
        }
        return next;
    }

    private int nextVisible(int from) {
        int next = from;
        while (next < text.length() && isBlank(next)) {
            next++;
        }
        return next;
    }

    private int afterSpaces(int from) {
        int next = from;
        while (peek(next) == ' ' || peek(next) == '\t') {
            next++;
        }
        return next;
    }

    private int lineEnd(int from) {
        int end = from;
        while (end < text.length() && !isBreak(end)) {
            end++;
        }
        return end;
    }

    private int column(int offset) {
        int start = offset;
        while (start > 0 && !isBreak(start - 1) && peek(start - 1) != '\uFEFF') {
            start--;
        }
        return offset - start;
    }

    /** Whether only indentation and the dashes of items stand before this offset on its line. */
    static boolean startsLine(String text, int offset) {
        int start = offset;
        while (start > 0 && " \t-\uFEFF".indexOf(text.charAt(start - 1)) >= 0) {
            start--;
        }
        return start == 0 || "\r\n".indexOf(text.charAt(start - 1)) >= 0;
    }

    private char peek(int offset) {
        return offset < text.length() ? text.charAt(offset) : '\0';
    }

    private boolean isBlank(int offset) {
        return offset >= text.length() || peek(offset) == ' ' || peek(offset) == '\t' || isBreak(offset);
    }

    private boolean isBreak(int offset) {
        return peek(offset) == '\n' || peek(offset) == '\r';
    }

    private boolean isDash(int offset) {
        return peek(offset) == '-' && isBlank(offset + 1);
    }

    private boolean isQuote(int offset) {
        return peek(offset) == '"' || peek(offset) == '\'';
    }

    private boolean isBracket(int offset) {
        return peek(offset) == '[' || (peek(offset) == '{' && peek(offset + 1) != '{');
    }
}
