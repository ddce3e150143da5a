package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;

/** Collects what is wrong with the cases of an eval, to be reported as one error. */
final class CaseErrors {
    private static final int MOST_LISTED = 10;

    private final Set<String> messages = new LinkedHashSet<>();
    private String firstHint = "";

    void add(String message, String hint) {
        firstHint = messages.isEmpty() ? hint : firstHint;
        messages.add(message);
    }

    void throwAny(ErrorCode code) {
        if (!messages.isEmpty()) {
            int more = messages.size() - MOST_LISTED;
            String listed = messages.stream().limit(MOST_LISTED).collect(Collectors.joining("\n"));
            throw new CodedException(code, listed + (more > 0 ? "\nand " + more + " more" : ""), firstHint);
        }
    }
}
