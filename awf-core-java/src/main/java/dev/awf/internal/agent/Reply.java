package dev.awf.internal.agent;

import dev.awf.internal.step.Usage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of one call.
 *
 * @param text the final answer; after an error or a cancel, whatever had arrived
 * @param usage null if the provider reported none
 * @param session the id under which the provider remembers the turn; empty if it does not
 * @param toolMessages those between the prompt and the answer, if AWF has to remember them
 */
record Reply(
        String text,
        @Nullable Usage usage,
        @Nullable CallError error,
        String session,
        List<@Nullable Object> toolMessages) {
    Reply(String text, @Nullable Usage usage, @Nullable CallError error) {
        this(text, usage, error, "", List.of());
    }

    static Reply failed(CallError error) {
        return new Reply("", null, error);
    }

    Reply with(@Nullable Usage counted, @Nullable CallError reason) {
        return new Reply(text, counted, reason, session, toolMessages);
    }
}
