package dev.awf.internal.base.error;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Builds the "did you mean" hints for misspelt names. */
public final class Suggestions {
    private static final int MAX_EDITS = 2;
    private static final int MAX_LISTED = 12;
    private static final String OPENING = "did you mean '";
    private static final String CLOSING = "'?";

    private Suggestions() {}

    /** "did you mean 'x'?" for the nearest name within two edits, else empty. */
    public static String didYouMean(String name, Collection<String> known) {
        String best = null;
        int fewest = MAX_EDITS + 1;
        for (String candidate : known) {
            if (Math.abs(candidate.length() - name.length()) < fewest) {
                int edits = distance(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT), true);
                if (edits < fewest) {
                    best = candidate;
                    fewest = edits;
                }
            }
        }
        return best == null ? "" : OPENING + best + CLOSING;
    }

    /** The name that a hint from {@link #didYouMean} offers; null for any other hint. */
    public static @Nullable String nameIn(String hint) {
        int end = hint.indexOf(CLOSING, OPENING.length());
        return hint.startsWith(OPENING) && end >= 0 ? hint.substring(OPENING.length(), end) : null;
    }

    /** Whether one would be offered for the other. */
    public static boolean isNear(String name, String other) {
        return !didYouMean(name, List.of(other)).isEmpty();
    }

    /** As {@link #didYouMean}, but when no name is near it lists them, if they are few. */
    public static String nearestOrAll(String name, Collection<String> known) {
        String nearest = didYouMean(name, known);
        if (!nearest.isEmpty() || known.isEmpty() || known.size() > MAX_LISTED) {
            return nearest;
        }
        return "expected one of: " + String.join(", ", known);
    }

    /** Edits between two words. Swapping neighbours counts as one if {@code swaps}, else as two. */
    public static int distance(String a, String b, boolean swaps) {
        int[] beforeLast = new int[b.length() + 1];
        int[] last = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int[] row = new int[b.length() + 1];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int change = last[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                row[j] = Math.min(change, Math.min(last[j], row[j - 1]) + 1);
                if (swaps
                        && i > 1
                        && j > 1
                        && a.charAt(i - 1) == b.charAt(j - 2)
                        && a.charAt(i - 2) == b.charAt(j - 1)) {
                    row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
                }
            }
            beforeLast = last;
            last = row;
        }
        return last[b.length()];
    }
}
