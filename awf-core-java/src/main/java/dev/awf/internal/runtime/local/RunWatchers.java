package dev.awf.internal.runtime.local;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.AwaitedRuns;
import dev.awf.internal.runtime.RuntimeContext;
import dev.awf.internal.runtime.events.EventBus;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Those who await runs through their timers and signals, in whichever process the runs go on. Safe for any thread. */
final class RunWatchers implements EventBus.Tap {
    private final RuntimeContext context;
    private final Journal journal;
    private final Predicate<RunRecord> isStillToTryHere;
    private final AwaitedRuns awaited;

    RunWatchers(RuntimeContext context, Journal journal, Predicate<RunRecord> isStillToTryHere) {
        this.context = context;
        this.journal = journal;
        this.isStillToTryHere = isStillToTryHere;
        awaited = new AwaitedRuns(() -> journal, this::isSettled);
    }

    /** Whether nothing more will come of a run until a person does something. */
    private boolean isSettled(RunRecord run) {
        return run.end() != null
                || (run.status() == RunStatus.INTERRUPTED
                        && !willBeTakenOver(run.details().ownerKind()))
                || (!run.details().blockedBy().isEmpty() && !(journal.hasLeases() && isStillToTryHere.test(run)))
                || (run.awaitsAnswer() && !run.isDue(Instant.now()));
    }

    /** With leases, a run that a program or a server has left interrupted is not at rest. */
    private boolean willBeTakenOver(OwnerKind lastOwner) {
        return journal.hasLeases() && lastOwner != OwnerKind.CLI;
    }

    CompletableFuture<RunRecord> untilSettled(String id) {
        CompletableFuture<RunRecord> settled = awaited.add(id);
        awaited.look(id);
        return settled;
    }

    /** The same for a run that this process is executing, from the end of that execution on. */
    CompletableFuture<RunRecord> untilSettled(ActiveRun own) {
        return own.end()
                .handle((stopped, thrown) -> goesOn(stopped))
                .thenCompose(further -> further ? untilSettled(own.id()) : own.end());
    }

    /** {@code stopped} is null for a run that AWF could not go on with, as when another replica has taken it over. */
    private boolean goesOn(@Nullable RunRecord stopped) {
        if (context.isClosed()) {
            return false;
        }
        return stopped == null ? willBeTakenOver(context.ownerKind()) : !stopped.awaitsAnswer() && !isSettled(stopped);
    }

    void lookAtAll() {
        awaited.lookAtAll();
    }

    void look(String id) {
        awaited.look(id);
    }

    /** Gives each the run as it is now, since this process will learn no more of it. */
    void close() {
        for (String id : awaited.ids()) {
            try {
                awaited.complete(journal.requireById(id));
            } catch (CodedException e) {
                awaited.fail(id, e);
            }
        }
    }

    @Override
    public void onEvent(String runId, Event event) {
        // A run that AWF itself has failed does not stop with a record, only with a warning.
        if (event.kind() == Event.Kind.WARNING) {
            try {
                awaited.look(runId);
            } catch (CodedException e) {
                awaited.fail(runId, e);
            }
        }
    }

    @Override
    public void onStopped(RunRecord run) {
        awaited.offer(run);
    }
}
