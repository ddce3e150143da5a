package dev.awf.internal.journal;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.output.RunOutputs;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.sql.SideStores;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The runs of one storage directory or database schema. Many threads and processes may share it. */
public interface Journal extends RunStore, ReplayStore, WaitStore, Ownership {
    /**
     * Stores a new run with its labels and its first event, already claimed. It is queued if another holds its key.
     *
     * @throws Receipt.InUse if there is a receipt, and its key has started a run already
     * @throws IdInUse if a run has its id
     * @throws KeyRequest.Held if it is to be skipped
     */
    Claim create(RunRecord run, Start start, Event started);

    /** The event that was stored with the run. */
    default Event firstEvent(String id) {
        return readAfter(id, 0, 1).get(0).event();
    }

    @Override
    OwnQuestions questions();

    /** As {@link #requestCancel}, but it counts: a second one also stops the run's clean-up. */
    void countCancel(String id, String user);

    /** The ids of the unfinished runs that are to be cancelled. Cheap enough to ask many times a second. */
    List<String> toBeCancelled();

    /** Runs the action again and again while the run is to be cancelled, until this is closed. */
    Cancellation.Registration watchCancels(String id, Runnable action, Consumer<Throwable> onFailure);

    /** As {@link #prune}, for the ended runs of one project. */
    int pruneEnded(Path project, Instant before);

    /** Within {@link #within}: gives a test, for any thread, of whether the caller's transaction is still open. */
    default BooleanSupplier isUncommitted() {
        return () -> false;
    }

    /** The storage directory. That of a journal in memory is deleted with it. */
    Path storage();

    /** Where the run's large output goes. */
    RunOutputs outputs(String id);

    SideStores sideStores();

    @Override
    default Spool spool(String id, Secrets secrets) {
        return new Spool(outputs(id), secrets);
    }

    /**
     * An event that everyone may see, with its number in its run.
     *
     * @param loose whether it is {@link RunStore.LooseOutput}, and so has only the number of the event before it
     */
    record Numbered(long seq, Event event, boolean loose) {
        public Numbered(long seq, Event event) {
            this(seq, event, false);
        }
    }

    /**
     * What is stored with a new run.
     *
     * @param ranAs the name or path that the workflow was given by
     * @param kept the events that follow its first, which a rerun has copied from an earlier run
     */
    record Start(
            String ranAs,
            OwnerKind ownerKind,
            @Nullable Receipt receipt,
            KeyRequest key,
            Map<String, String> pins,
            List<Event> kept) {}

    /** A run has the id already. */
    final class IdInUse extends RuntimeException {
        public IdInUse() {
            super(null, null, false, false);
        }
    }

    /** A name that a resume gave a run; {@code seq} is that of the last event before it. */
    record Alias(String runId, long seq) {}

    /** {@code time} adds up those of the runs that have ended. */
    record Tally(long runs, Duration time) {}
}
