package dev.awf.internal.secret;

import java.util.Arrays;
import java.util.Map;

/** Replaces fixed texts in a stream, the longest first, also when one straddles two chunks. For one thread. */
public final class Replacer {
    private final Map<String, String> replacements;
    private String held = "";

    Replacer(Map<String, String> replacements) {
        this.replacements = replacements;
    }

    /** What can be passed on after this chunk. Only an ending that could begin one of the texts is held back. */
    public String next(String chunk) {
        return replace(held + chunk, true);
    }

    /** All that is left after this, the final chunk. */
    public String last(String chunk) {
        return replace(held + chunk, false);
    }

    private String replace(String text, boolean moreFollows) {
        String[] wanted = replacements.keySet().toArray(new String[0]);
        int[] found = new int[wanted.length];
        Arrays.fill(found, -1);
        StringBuilder out = new StringBuilder();
        int at = 0;
        int limit = -1;
        while (true) {
            if (limit < at) {
                limit = moreFollows ? undecidedFrom(text, at, wanted) : text.length();
            }
            int first = firstMatch(text, at, wanted, found);
            if (first < 0 || found[first] >= limit) {
                held = text.substring(limit);
                return at == 0
                        ? text.substring(0, limit)
                        : out.append(text, at, limit).toString();
            }
            out.append(text, at, found[first]).append(replacements.get(wanted[first]));
            at = found[first] + wanted[first].length();
        }
    }

    /** Which text occurs next, or -1. {@code found} keeps each one's next place, so that none is sought twice. */
    private static int firstMatch(String text, int from, String[] wanted, int[] found) {
        int first = -1;
        for (int i = 0; i < wanted.length; i++) {
            if (found[i] < from) {
                int index = text.indexOf(wanted[i], from);
                found[i] = index < 0 ? Integer.MAX_VALUE : index;
            }
            if (first < 0
                    || found[i] < found[first]
                    || (found[i] == found[first] && wanted[i].length() > wanted[first].length())) {
                first = i;
            }
        }
        return first;
    }

    private static int undecidedFrom(String text, int from, String[] wanted) {
        int earliest = text.length();
        for (String candidate : wanted) {
            for (int start = Math.max(from, text.length() - candidate.length() + 1); start < earliest; start++) {
                if (text.regionMatches(start, candidate, 0, text.length() - start)) {
                    earliest = start;
                }
            }
        }
        return earliest;
    }
}
