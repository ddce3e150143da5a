package dev.awf.internal.runtime;

import dev.awf.internal.base.source.Problem;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.history.RerunScope;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where runs are stored and executed: in this process ({@code LocalBackend}) or on a cluster ({@code ClusterBackend}).
 * {@link RunService} documents the methods that it passes on. Those with a default body are for a backend that
 * executes runs itself.
 */
public interface Backend {
    RunStore store();

    /** The {@code warnings} are told once the run has been stored. */
    ActiveRun start(WorkflowModel workflow, List<String> warnings, RunRequest request);

    ActiveRun resume(RunRecord run, RunRequest request);

    ActiveRun rerun(RunRecord run, RerunScope scope, RunRequest request);

    @Nullable
    ActiveRun respond(RunRecord run, String questionId, Question.Answer answer, RunRequest request);

    ActiveRun wake(RunRecord run, RunRequest request);

    /** Follows a run, wherever it goes on, and changes nothing. */
    ActiveRun attach(RunRecord run, RunRequest request);

    boolean signal(RunRecord run, Signal signal);

    boolean willBeWoken(RunRecord run);

    @Nullable
    RunRecord keyHolder(Path project, String key);

    WorkflowModel pinnedWorkflow(RunRecord run, Loader loader);

    void cancel(RunRecord run, RunRequest request);

    void requestCancel(String id, String user);

    Pruned prune(Instant before);

    Pruned pruneEnded(Path project, Instant before);

    List<String> secretsToGive(RunRecord run);

    CronScheduler cronScheduler(RunService service, CronScheduler.Options options);

    @Nullable
    Tick tickOf(RunRecord run);

    default Recovered recover(Predicate<RunRecord> wanted) {
        return new Recovered(List.of(), Map.of());
    }

    default void startMaintenance() {}

    /** Called ten times a second in a process that stays up. {@code changed}: has another process stored anything? */
    default void maintain(boolean changed) {}

    /** Called on the thread of {@link #maintain}, for a run that this process has just sent a signal. */
    default void wakeIfDue(String id) {}

    default void limit(int concurrentRuns, int queuedRuns) {}

    default void drain() {}

    /** Follows {@link #drain}: from now on no step starts here, and each run is left to other processes. */
    default void handOver() {}

    /** As {@link #abandonRuns}, without waiting for the steps to end. */
    default void interruptRuns() {}

    default boolean isIdle() {
        return true;
    }

    /** Ends the steps in flight, and leaves their runs interrupted. The store stays open. */
    default void abandonRuns() {}

    /** Chooses a backend without opening it. */
    interface Factory {
        Backend open(RuntimeContext context);

        /** What keeps a valid workflow from running on this backend. */
        default List<Problem> check(Loader loader, WorkflowModel workflow) {
            return List.of();
        }
    }
}
