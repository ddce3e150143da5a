package dev.awf.internal.agent;

import dev.awf.internal.step.Usage;
import org.jspecify.annotations.Nullable;

/**
 * What came of one call.
 *
 * @param text the final answer; after an error or a cancel, whatever had arrived
 * @param usage null if the provider reported none
 */
record Reply(String text, @Nullable Usage usage, @Nullable CallError error) {
    static Reply failed(CallError error) {
        return new Reply("", null, error);
    }
}
