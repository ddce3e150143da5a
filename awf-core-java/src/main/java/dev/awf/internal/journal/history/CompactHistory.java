package dev.awf.internal.journal.history;

import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.value.Digests;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.ReplayStore;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads an unfinished run from its stored {@link Checkpoint} on, so that a wake costs the same however long the run is.
 * It falls back on all of the events where a checkpoint cannot serve: after a resume that took back finished visits,
 * and once a call has been given a secret, which only a replay of that call can recall.
 */
public final class CompactHistory {
    private static final int EVENTS_PER_COMPACTION = 4096;

    private History history = new History();
    private boolean needsAllEvents;
    private int applied;
    private long position;
    private String outline = "";

    private CompactHistory() {}

    public static CompactHistory read(ReplayStore journal, String id) {
        CompactHistory read = new CompactHistory();
        Doc stored = journal.checkpoint(id);
        if (stored != null) {
            read.history = restore(stored);
            read.outline = stored.text("outline");
        }
        long upTo = journal.readFrom(id, stored == null ? 0 : stored.whole("position"), read::apply);
        read.position = upTo;
        if (read.needsAllEvents) {
            read.history = new History();
            read.position = journal.readFrom(id, 0, read.history::apply);
        } else {
            read.history.storedMemos = new Lazy<>(() -> journal.memos(id, upTo));
        }
        return read;
    }

    public History history() {
        return history;
    }

    /** Whether the visits that are left out are known to fit this workflow. If not, only all events can show it. */
    public boolean fits(WorkflowModel workflow) {
        return outline.equals(outline(workflow));
    }

    /** What to store for the next reader; null if no checkpoint can serve this run. */
    public @Nullable Doc checkpoint(WorkflowModel workflow) {
        return history.hasCalleeSecrets
                ? null
                : new Doc(write(history)
                        .put("position", position)
                        .put("outline", outline(workflow))
                        .build());
    }

    /** A hash of what {@link CompatibilityCheck} looks at. */
    private static String outline(WorkflowModel workflow) {
        StringBuilder text = new StringBuilder();
        for (State state : workflow.states().values()) {
            text.append(state.name()).append('\0').append(state.type());
            state.routes().targets().forEach(target -> text.append('\0').append(target.name()));
            text.append('\n');
        }
        return Digests.fnv(text.toString());
    }

    private void apply(Event event) {
        needsAllEvents |= event.kind() == Event.Kind.RUN_RESUMED && takesBackFinished(Rewind.of(event.data()));
        if (!needsAllEvents) {
            history.apply(event);
            needsAllEvents = history.hasCalleeSecrets || history.hasEnded();
            if (++applied % EVENTS_PER_COMPACTION == 0) {
                history = restore(new Doc(write(history).build()));
            }
        }
    }

    private boolean takesBackFinished(Rewind rewind) {
        return Stream.concat(rewind.forget().stream(), rewind.reopen().stream())
                .map(history::at)
                .anyMatch(visit -> visit == null || visit.isFinished());
    }

    private static DocBuilder write(History history) {
        return new DocBuilder()
                .put("visits", Checkpoint.take(history))
                .put("start", history.start.fields())
                .put("opening", history.latestInputs.fields())
                .putIfAny("trace", history.firstTrace)
                .put("takeovers", history.fruitlessTakeovers)
                .putIfAny("released", history.released);
    }

    private static History restore(Doc stored) {
        History history = Checkpoint.restore(stored.child("visits"), false);
        history.start = stored.child("start");
        history.latestInputs = stored.child("opening");
        history.firstTrace = stored.text("trace");
        history.fruitlessTakeovers = stored.integer("takeovers");
        history.released = stored.flag("released");
        return history;
    }
}
