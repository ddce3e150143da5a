package dev.awf.internal.base.secret;

import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the variants of secrets in text, in one pass however many there are: a table of their first four characters
 * rules out nearly every position, and the others get a binary search. Immutable.
 */
final class VariantIndex {
    /** Tools that break base64 into lines put 60, 64 or 76 characters on each. */
    static final int BASE64_LINE = 60;

    private static final int HASHED = 4;
    private static final int MOST_HASH_BITS = 21;
    /** Every text is tried as the end of each variant up to this length. Longer ones have lines or other parts. */
    private static final int LONGEST_REST = 4096;

    private final SecretVariant[] sorted;
    /** For each variant, the index of the longest other variant that it starts with, or -1. */
    private final int[] shorter;

    private final int hashBits;
    private final long[] starts;
    private final BitSet firstOfShort = new BitSet();

    VariantIndex(SortedMap<String, SecretVariant> byText) {
        sorted = byText.values().toArray(new SecretVariant[0]);
        shorter = new int[sorted.length];
        // About 4,000 bits for each variant, so that few places pass the table by chance.
        hashBits = Math.min(MOST_HASH_BITS, 12 + Integer.SIZE - Integer.numberOfLeadingZeros(sorted.length));
        starts = new long[1 << (hashBits - 6)];
        for (int i = 0; i < sorted.length; i++) {
            int before = i - 1;
            while (before >= 0 && !sorted[i].text().startsWith(sorted[before].text())) {
                before = shorter[before];
            }
            shorter[i] = before;
            noteStart(sorted[i]);
        }
    }

    private void noteStart(SecretVariant variant) {
        String text = variant.text();
        if (text.length() < HASHED) {
            firstOfShort.set(text.charAt(0));
            return;
        }
        noteStart(text);
        for (int at = 1; variant.base64() && at < HASHED; at++) {
            for (String lineBreak : List.of("\n", "\r\n")) {
                noteStart(new StringBuilder(text.substring(0, HASHED)).insert(at, lineBreak));
            }
        }
    }

    private void noteStart(CharSequence text) {
        long window = 0;
        for (int i = 0; i < HASHED; i++) {
            window = window << Character.SIZE | text.charAt(i);
        }
        starts[hash(window) >>> 6] |= 1L << hash(window);
    }

    private int hash(long window) {
        return (int) ((window * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - hashBits));
    }

    /** The first place from here at which a variant, or a start of one, could be; the text's length if there is none. */
    int candidate(String text, int from) {
        int length = text.length();
        if (length - from < HASHED) {
            return from;
        }
        if (sorted.length == 0) {
            return length - HASHED + 1;
        }
        boolean anyShort = !firstOfShort.isEmpty();
        long window = (long) text.charAt(from) << 32 | (long) text.charAt(from + 1) << 16 | text.charAt(from + 2);
        for (int end = from + HASHED - 1; end < length; end++) {
            window = window << Character.SIZE | text.charAt(end);
            int hash = hash(window);
            if ((starts[hash >>> 6] & 1L << hash) != 0 || (anyShort && firstOfShort.get((int) (window >>> 48)))) {
                return end - HASHED + 1;
            }
        }
        return length - HASHED + 1;
    }

    /** The longest secret that starts here, whole or cut short. It reaches past the text if that must go on to tell. */
    @Nullable
    SecretMatch at(String text, int start, boolean moreFollows) {
        int next = firstAfter(text, start);
        int rest = text.length() - start;
        if (moreFollows && next < sorted.length && shared(sorted[next], text, start) == rest) {
            return undecided(sorted[next], text, start);
        }
        SecretMatch best = whole(next - 1, text, start);
        int toBeat = best == null ? start : best.end() + HASHED - 1;
        for (int i = Math.max(0, next - 1); i <= next && i < sorted.length; i++) {
            int length = shared(sorted[i], text, start);
            int end = start + length;
            if (end > toBeat
                    && !Character.isHighSurrogate(text.charAt(end - 1))
                    && sorted[i].isCutShort(length, text, end)) {
                best = new SecretMatch(sorted[i], start, end, 0);
                toBeat = end;
            }
        }
        SecretMatch broken = overLines(next, text, start, moreFollows);
        return broken != null && (best == null || broken.end() > best.end()) ? broken : best;
    }

    private @Nullable SecretMatch whole(int lastBefore, String text, int start) {
        int length = lastBefore < 0 ? 0 : shared(sorted[lastBefore], text, start);
        int index = lastBefore;
        while (index >= 0 && sorted[index].text().length() > length) {
            index = shorter[index];
        }
        return index < 0
                ? null
                : new SecretMatch(
                        sorted[index], start, start + sorted[index].text().length(), 0);
    }

    /** A line break sorts before all of base64, so the forms that it may have interrupted come right after the text. */
    private @Nullable SecretMatch overLines(int next, String text, int start, boolean moreFollows) {
        int first = next < sorted.length ? shared(sorted[next], text, start) : 0;
        if (first == 0 || !endsBase64Line(text, start + first)) {
            return null;
        }
        SecretMatch best = null;
        for (int i = next; i < sorted.length && shared(sorted[i], text, start) == first; i++) {
            String variant = sorted[i].text();
            int length = first;
            int end = start + first;
            int at = end;
            for (; sorted[i].base64() && length < variant.length() && at < text.length(); at++) {
                if (text.charAt(at) == variant.charAt(length)) {
                    length++;
                    end = at + 1;
                } else if (!isBreak(text.charAt(at)) || text.charAt(at - 1) == '\n') {
                    break;
                }
            }
            if (moreFollows && at == text.length() && length < variant.length()) {
                return undecided(sorted[i], text, start);
            }
            boolean counts = length == variant.length() || sorted[i].isCutShort(length, text, end);
            if (counts && (best == null || end > best.end())) {
                best = new SecretMatch(sorted[i], start, end, 0);
            }
        }
        return best;
    }

    private static boolean endsBase64Line(String text, int at) {
        if (at < BASE64_LINE || at >= text.length() || !isBreak(text.charAt(at))) {
            return false;
        }
        for (int i = at - BASE64_LINE; i < at; i++) {
            if (!Character.isLetterOrDigit(text.charAt(i)) && "+/-_".indexOf(text.charAt(i)) < 0) {
                return false;
            }
        }
        return true;
    }

    static boolean isBreak(char c) {
        return c == '\n' || c == '\r';
    }

    /** The end of a secret, if the text begins with one. As with {@link #at}, it may reach past the text. */
    @Nullable
    SecretMatch rest(String text, boolean moreFollows) {
        if (text.length() < SecretVariant.PART && !moreFollows) {
            return null;
        }
        SecretMatch best = null;
        String start = text.substring(0, Math.min(SecretVariant.PART, text.length()));
        for (SecretVariant variant : sorted) {
            String whole = variant.text();
            int skip = variant.base64() || whole.length() > LONGEST_REST ? -1 : whole.indexOf(start, 1);
            for (; skip > 0; skip = whole.indexOf(start, skip + 1)) {
                int length = whole.length() - skip;
                if (variant.isKnownWithout(skip)
                        && whole.regionMatches(skip, text, 0, Math.min(length, text.length()))
                        && (moreFollows || length <= text.length())
                        && (best == null || length > best.end())) {
                    best = new SecretMatch(variant, 0, length, skip);
                }
            }
        }
        return best;
    }

    private static SecretMatch undecided(SecretVariant variant, String text, int start) {
        return new SecretMatch(variant, start, text.length() + 1, 0);
    }

    /** The index of the first variant that sorts after the text from {@code start} on. */
    private int firstAfter(String text, int start) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            String variant = sorted[middle].text();
            int same = shared(sorted[middle], text, start);
            if (same < variant.length()
                    && (start + same == text.length() || variant.charAt(same) > text.charAt(start + same))) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private static int shared(SecretVariant variant, String text, int start) {
        String wanted = variant.text();
        int most = Math.min(wanted.length(), text.length() - start);
        int same = 0;
        while (same < most && wanted.charAt(same) == text.charAt(start + same)) {
            same++;
        }
        return same;
    }
}
