package dev.awf.internal.tooling.test;

import com.google.re2j.Pattern;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.Escapes;
import dev.awf.internal.base.value.Values;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is expected of a text. Every rule that it has must hold; a pattern may match anywhere. */
record TextMatch(
        @Nullable String whole,
        List<String> parts,
        @Nullable Pattern pattern) {
    private static final int SHOWN_CHARS = 2000;
    private static final int LEAD_CHARS = 200;

    /**
     * A text may match with its secrets or without them, and is shown only without.
     *
     * @param what names the text
     * @return null if it matches
     */
    @Nullable
    Mismatch compare(Position at, String what, String text, String masked) {
        if (whole != null && !whole.equals(text) && !whole.equals(masked)) {
            int from = whole.length() > SHOWN_CHARS ? Math.max(0, commonPrefix(whole, masked) - LEAD_CHARS) : 0;
            return new Mismatch(at, what + " differs", shown(whole, from), shown(masked, from));
        }
        for (String part : parts) {
            if (!text.contains(part) && !masked.contains(part)) {
                return new Mismatch(at, what + " lacks a text", "to contain " + shown(part, 0), shown(masked, 0));
            }
        }
        if (pattern != null
                && !pattern.matcher(text).find()
                && !pattern.matcher(masked).find()) {
            return new Mismatch(at, what + " does not match", "to match " + pattern.pattern(), shown(masked, 0));
        }
        return null;
    }

    static int commonPrefix(String one, String other) {
        int first = Arrays.mismatch(one.toCharArray(), other.toCharArray());
        return first < 0 ? one.length() : first;
    }

    private static String shown(String text, int from) {
        return (from > 0 ? "…" : "") + Escapes.quote(Values.cut(text.substring(from), SHOWN_CHARS));
    }
}
