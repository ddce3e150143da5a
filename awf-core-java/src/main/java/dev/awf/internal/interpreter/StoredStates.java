package dev.awf.internal.interpreter;

import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.Visit;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code states} of a stored run, as an expression after its last visit would see them. */
public final class StoredStates {
    private StoredStates() {}

    /** {@code codec} needs the run's secrets. A result is decoded only if it is read. */
    public static Map<String, @Nullable Object> of(History history, WorkflowModel workflow, EventCodec codec) {
        StateResults results = new StateResults(workflow, null);
        record(history.root(), results, codec);
        return results;
    }

    private static void record(Visit around, StateResults results, EventCodec codec) {
        for (Visit visit : around.contents()) {
            if (!visit.hidesContents()) {
                record(visit, results, codec);
            }
            Event end = visit.end();
            if (end != null) {
                results.record(visit.state(), () -> codec.result(end.data()));
            }
        }
    }
}
