package dev.awf.internal.runtime.cluster;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.Checkpoint;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunInputs;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The input of one execution of a run.
 *
 * @param bundle see {@link BundleBuilder}
 * @param startData the data of the event with which the run last started or resumed
 * @param resumes how often the run has been resumed
 * @param previous the id of the execution before this one, or empty
 * @param seq the number of the last event before this execution
 * @param checkpoint see {@link Checkpoint}
 * @param memos the ledger's lines, if a version wrote the input whose checkpoints have no sums of them; else empty
 * @param continuation the secrets and deadlines that continue-as-new passes on; null after a start or resume
 * @param inbox see {@link Inbox}
 */
public record ExecutionInput(
        RunSummary summary,
        Doc bundle,
        RunInputs inputs,
        String traceparent,
        Doc startData,
        long resumes,
        String previous,
        long seq,
        Doc checkpoint,
        List<Event> memos,
        @Nullable Doc continuation,
        Doc inbox) {

    private static final int FORMAT = 1;

    /** It lies within the checkpoint, so that no later execution is given it. */
    private static final String KEPT_EVENTS = "kept_events";

    public Map<String, @Nullable Object> toData() {
        return new DocBuilder()
                .put("format", FORMAT)
                .put("summary", summary.data().fields())
                .put("bundle", bundle.fields())
                .put("inputs", inputs.values())
                .put("withheld", inputs.withheld())
                .put("traceparent", traceparent)
                .put("opening", startData.fields())
                .put("resumes", resumes)
                .put("previous", previous)
                .put("seq", seq)
                .put("checkpoint", checkpoint.fields())
                .put("memos", ClusterCodec.writeAll(memos))
                .put("carried", continuation == null ? null : continuation.fields())
                .putIfAny("inbox", inbox.fields())
                .build();
    }

    public static ExecutionInput of(Doc data) {
        if (data.whole("format") != FORMAT) {
            throw new CodedException(
                    ErrorCode.READ_FAILED,
                    "the run was started by a later version of AWF",
                    "upgrade the workers first, then servers and clients");
        }
        return new ExecutionInput(
                new RunSummary(data.child("summary")),
                data.child("bundle"),
                new RunInputs(ClusterCodec.values(data.child("inputs")), data.texts("withheld")),
                data.text("traceparent"),
                data.child("opening"),
                data.whole("resumes"),
                data.text("previous"),
                data.whole("seq"),
                data.child("checkpoint"),
                ClusterCodec.events(data, "memos"),
                data.has("carried") ? data.child("carried") : null,
                data.child("inbox"));
    }

    /** The same first input, for a rerun that begins with this history, which these events add up to. */
    ExecutionInput keeping(RunSummary earlier, History kept, List<Event> events) {
        Map<String, @Nullable Object> start = new LinkedHashMap<>(Checkpoint.take(kept));
        start.put(KEPT_EVENTS, ClusterCodec.writeAll(events));
        return new ExecutionInput(
                summary.withKeyQueueOf(earlier),
                bundle,
                inputs,
                traceparent,
                startData,
                resumes,
                previous,
                seq,
                new Doc(start),
                memos,
                null,
                inbox);
    }

    /** In the first execution of a rerun, the events that follow its start. Like that one, they have no marker. */
    List<Event> keptEvents() {
        return ClusterCodec.events(checkpoint, KEPT_EVENTS);
    }

    /** The history so far. Nothing begins again after continue-as-new, or in an execution that only cleans up. */
    History history() {
        History history = Checkpoint.restore(checkpoint, isUnderway() || inbox.has("cancelled_by"));
        memos.forEach(history::apply);
        return history;
    }

    /** Whether the interpreter has run since the last start or resume. It has not while the run was queued for its key. */
    boolean isUnderway() {
        return continuation != null && summary.status() != RunStatus.QUEUED;
    }
}
