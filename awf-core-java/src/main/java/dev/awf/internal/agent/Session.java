package dev.awf.internal.agent;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.State;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.value.Doc;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a conversation can be continued.
 *
 * @param provider the one that has it
 * @param openedBy the state that made its first call
 * @param firstChoice that state's own provider
 * @param fallback which of that state's fallbacks answered, from 1; 0 if none had to
 */
public record Session(String id, String provider, String openedBy, String firstChoice, int fallback) {
    /** From a result's {@code .Data}; null if it has none. */
    static @Nullable Session in(Map<String, @Nullable Object> data) {
        Doc all = new Doc(data);
        Doc origin = all.child("session_origin");
        return all.has("session_origin")
                ? new Session(
                        all.text("session_id"),
                        all.text("provider"),
                        origin.text("state"),
                        origin.text("provider"),
                        origin.integer("fallback"))
                : null;
    }

    /**
     * That of a state's latest answer.
     *
     * @throws CodedException with {@code BAD_INPUT} if there is none
     */
    public static Session of(String state, StepCall call) {
        Doc result = Doc.of(call.work().scope().templateRoot()).child("states").child(state);
        Session session = in(result.child("Data").fields());
        if (session == null) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "there is no conversation to continue: " + State.label(state) + " has not answered");
        }
        return session;
    }

    Map<String, Object> origin() {
        return Map.of("state", openedBy, "provider", firstChoice, "fallback", fallback);
    }
}
