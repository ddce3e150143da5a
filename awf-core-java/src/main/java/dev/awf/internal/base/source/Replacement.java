package dev.awf.internal.base.source;

import dev.awf.internal.base.error.Suggestions;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An edit that mends a problem: {@code text} in place of what is in the range. */
public record Replacement(Range range, String text) {
    /** The edit that a problem's "did you mean" asks for; null if it has none, or the misspelt name is not at its place. */
    static @Nullable Replacement suggestedBy(Problem problem) {
        String name = Suggestions.nameIn(problem.hint());
        if (name == null) {
            return null;
        }
        Range content = problem.position().content();
        String written = content.text();
        // A name in a template may be offered for what it means, as Output is for stdout.
        boolean isNamed = problem.position().length() > 0 && problem.message().contains("'" + written + "'");
        if (isNamed || isMisspelling(written, name)) {
            return new Replacement(content, name);
        }
        // The name may be one part of the value, as a server's is of "server.tool".
        Matcher word = Pattern.compile("[\\p{L}\\p{N}_-]+").matcher(written);
        while (word.find()) {
            if (isMisspelling(word.group(), name) && problem.message().contains("'" + word.group() + "'")) {
                int start = content.start();
                return new Replacement(new Range(content.source(), start + word.start(), start + word.end()), name);
            }
        }
        return null;
    }

    private static boolean isMisspelling(String written, String name) {
        return !written.isEmpty() && !written.equals(name) && Suggestions.isNear(written, name);
    }
}
