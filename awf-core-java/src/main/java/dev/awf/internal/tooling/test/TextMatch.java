package dev.awf.internal.tooling.test;

import com.google.re2j.Pattern;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.value.Escapes;
import dev.awf.internal.base.value.Values;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What is expected of a text. Every rule that it has must hold; a pattern may match anywhere. */
record TextMatch(
        @Nullable String whole,
        List<String> parts,
        @Nullable Pattern pattern) {
    private static final int SHOWN_CHARS = 2000;
    private static final int LEAD_CHARS = 200;

    /**
     * A text may match with its secrets or without them, and is shown only without. So is what was expected.
     *
     * @param what names the text
     * @return null if it matches
     */
    @Nullable
    Mismatch compare(Position at, String what, String text, String masked, Supplier<Secrets> secrets) {
        if (whole != null && !whole.equals(text) && !whole.equals(masked)) {
            String wanted = secrets.get().mask(whole);
            int from = wanted.length() > SHOWN_CHARS ? Math.max(0, commonPrefix(wanted, masked) - LEAD_CHARS) : 0;
            String how = wanted.equals(masked) ? " differs in a secret" : " differs";
            return new Mismatch(at, what + how, shown(wanted, from), shown(masked, from));
        }
        for (String part : parts) {
            if (!text.contains(part) && !masked.contains(part)) {
                String wanted = shown(secrets.get().mask(part), 0);
                return new Mismatch(at, what + " lacks a text", "to contain " + wanted, shown(masked, 0));
            }
        }
        if (pattern != null
                && !pattern.matcher(text).find()
                && !pattern.matcher(masked).find()) {
            String wanted = secrets.get().mask(pattern.pattern());
            return new Mismatch(at, what + " does not match", "to match " + wanted, shown(masked, 0));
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
