package dev.awf.internal.steps.agent;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.spi.Memo;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.Usage;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one run's calls remember across its resumes, apart from their spend: the transcripts of their sessions, and the
 * lines of a recording that they have taken.
 */
final class CallMemos {
    /** The key under which a memo has the index of a recording's line. */
    static final String REPLAYED_LINE = "replayed";

    private final Map<String, Transcript> sessions = new HashMap<>();
    private final Set<Integer> replayed = new HashSet<>();

    private CallMemos(List<Memo> memos) {
        memos.forEach(memo -> apply(memo.data()));
    }

    static CallMemos of(StepCall call) {
        return call.shared(CallMemos.class, () -> new CallMemos(call.memos()));
    }

    /** Adds a turn to a session. {@code reported} is its share of the provider's counters, which is no line of the ledger. */
    synchronized void keepTurn(String session, Usage reported, List<@Nullable Object> messages, StepCall call) {
        enter(
                new DocBuilder()
                        .put("session", session)
                        .put("usage", reported.toData())
                        .putIfAny("messages", messages),
                call);
    }

    synchronized Transcript transcript(String session) {
        return sessions.getOrDefault(session, new Transcript(session, Usage.NONE, List.of()));
    }

    /** Takes the recording's next line for this call, which no later call of the run will get. */
    synchronized ProviderReply replay(CallRecording recording, ProviderRequest request, String prompt, StepCall call) {
        int line = recording.find(prompt, replayed, call);
        if (line >= 0) {
            enter(new DocBuilder().put(REPLAYED_LINE, line), call);
        }
        return recording.reply(line, request.progress(), call);
    }

    private void enter(DocBuilder entry, StepCall call) {
        Map<String, @Nullable Object> data = entry.build();
        call.memo(data);
        apply(new Doc(data));
    }

    private void apply(Doc entry) {
        if (entry.has("session")) {
            String id = entry.text("session");
            sessions.put(
                    id, transcript(id).plus(id, Usage.of(entry.child("usage")), Values.list(entry.get("messages"))));
        }
        if (entry.has(REPLAYED_LINE)) {
            replayed.add(entry.integer(REPLAYED_LINE));
        }
    }
}
