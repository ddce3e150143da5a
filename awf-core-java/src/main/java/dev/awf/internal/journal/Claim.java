package dev.awf.internal.journal;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.spi.Question;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The sole right to write to one run, until it is closed, the process dies or its lease is lost. */
public interface Claim extends EventSink, AutoCloseable {
    /** The run as it was when it was claimed. */
    RunRecord run();

    @Override
    default String runId() {
        return run().id();
    }

    /**
     * Appends the event that continues the run, which is then running or queued.
     *
     * @throws KeyRequest.Held if it is to be skipped
     */
    void reopen(Event event, Reopening reopening);

    /** Adds to the run's pinned definitions. */
    void pin(Map<String, String> texts);

    /** The oldest signal of this name, if it was sent no later than {@code until} or that is null. */
    @Nullable
    Untaken nextSignal(String name, @Nullable Instant until);

    /** The run that holds the key which this one is queued for; null if this one need not wait. */
    @Nullable
    String blockingHolder();

    /** For a run that was queued or waiting. Left unowned after this, it is interrupted. */
    void markRunning();

    /** Appends the event and, in the same commit, opens the question. */
    @Override
    void ask(Event event, Question question);

    /** Appends the event and, in the same commit, closes the question. */
    @Override
    void accept(Event event, String questionId);

    /** Marks the run as waiting, unless an answer, a signal for it or a cancel has come. Says whether it did. */
    boolean park(Parking parking);

    /** Appends the event and, in the same commit, marks the run as ended. */
    @Override
    void end(Event event, RunRecord.End end);

    Cancels cancels();

    /** As the journal's, but a change is refused once the claim is lost. */
    OwnQuestions questions();

    /** Runs the action, at once if need be, when the claim's lease has lapsed. Its steps must then stop. */
    void onLapse(Runnable action);

    @Override
    void close();

    /**
     * What is stored when a run goes on.
     *
     * @param keptQuestions the ids of those that stay open
     * @param key null to leave its key as it is
     * @param repins whether the {@code pins} replace all that it had
     * @param version null to leave that of its workflow as it is
     */
    record Reopening(
            Continuing how,
            List<String> keptQuestions,
            @Nullable KeyRequest key,
            Map<String, String> pins,
            boolean repins,
            @Nullable String version) {}

    /**
     * What is stored when a run starts to wait.
     *
     * @param dueAt when it is to be woken if nothing else comes; null for never
     * @param cancels how many requests to cancel it its owner has acted on
     */
    record Parking(
            List<Wait> waits,
            @Nullable Instant dueAt,
            @Nullable Doc checkpoint,
            int cancels) {}

    /** The requests to cancel a run: how many count, and who made the first. */
    record Cancels(int count, String by) {}

    /** A signal that no wait has taken, with its number in the store. */
    record Untaken(long number, Signal signal) {}
}
