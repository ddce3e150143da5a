package dev.awf.internal.runtime;

import dev.awf.internal.base.concurrent.Lazy;
import dev.awf.internal.base.concurrent.Log;
import dev.awf.internal.base.concurrent.Timer;
import dev.awf.internal.base.error.CodedException;
import java.time.Duration;

/** The work that a process which stays up does ten times a second, on one thread. */
final class Maintenance {
    private static final Duration PERIOD = Duration.ofMillis(100);
    private static final Duration STUCK = Duration.ofSeconds(30);

    private final RuntimeContext context;
    private final Backend backend;
    private final Lazy<Completions> completions;
    private final Timer timer;
    private final Timer.Task rounds;
    private long foreignChanges;

    /** It starts at once. */
    Maintenance(RuntimeContext context, Backend backend, Lazy<Completions> completions) {
        this.context = context;
        this.backend = backend;
        this.completions = completions;
        backend.startMaintenance();
        timer = new Timer("awf-maintenance");
        rounds = timer.every(PERIOD, PERIOD, this::round, this::report);
    }

    private void round() {
        long changes = backend.store().foreignChanges();
        boolean changed = changes != foreignChanges;
        if (changed) {
            context.eventBus().wakeAll();
        }
        backend.maintain(changed);
        completions.ifMade(all -> all.maintain(changed));
        foreignChanges = changes;
    }

    private void report(Throwable failure) {
        if (!context.isClosed()) {
            String text = "waiting and queued runs cannot be looked after: " + CodedException.describe(failure);
            context.eventBus().warn("", text);
            Log.warn(text, failure);
        }
    }

    /** Wakes a run that is due without waiting for the next round. */
    void wakeSoon(String id) {
        var unused = timer.after(Duration.ZERO, () -> {
            try {
                backend.wakeIfDue(id);
            } catch (CodedException | IllegalStateException unreadableOrClosed) {
                // The next round tries again, and reports it.
            }
        });
    }

    /** Why the rounds fail or are stuck; empty if they are not. */
    String trouble() {
        return rounds.trouble(STUCK);
    }

    void close() {
        timer.close();
    }
}
