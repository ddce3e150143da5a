package dev.awf.internal.journal;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.secret.Secrets;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Stored runs, as any process can read and steer them: those of a {@link Journal}, or of a cluster. */
public interface RunStore extends AutoCloseable {
    /** How many of the latest runs tell the projects and workflows, where the store cannot group them. */
    int NAMING_RUNS = 200;

    List<RunRecord> find(RunQuery query);

    /** Null if no run has the id. It knows no second names. */
    default @Nullable RunRecord findById(String id) {
        List<RunRecord> found = find(RunQuery.byId(id));
        return found.isEmpty() ? null : found.get(0);
    }

    /** As {@link #findById}, but it throws {@link #notFound}. */
    default RunRecord requireById(String id) {
        RunRecord run = findById(id);
        if (run == null) {
            throw notFound(id);
        }
        return run;
    }

    static CodedException notFound(String id) {
        return new CodedException(ErrorCode.RUN_NOT_FOUND, "no run has the id '" + id + "'");
    }

    /** For each stored status, how many runs match, whatever the query's limit. */
    Map<RunStatus, Journal.Tally> count(RunQuery query);

    /** How many runs that have not ended each version of each workflow has, in the order of their names. */
    default List<VersionInUse> unfinishedVersions() {
        Map<String, Map<String, Long>> counts = new TreeMap<>();
        for (RunRecord run : find(new RunQuery().statuses(RunStatus.UNFINISHED))) {
            counts.computeIfAbsent(run.workflowName(), first -> new TreeMap<>())
                    .merge(run.details().version(), 1L, Long::sum);
        }
        List<VersionInUse> versions = new ArrayList<>();
        counts.forEach((name, runs) -> runs.forEach((version, n) -> versions.add(new VersionInUse(name, version, n))));
        return versions;
    }

    /** The names of the workflows that have runs, by the folder that those were started in. */
    default Map<Path, Set<String>> workflowsByProject() {
        Map<Path, Set<String>> names = new TreeMap<>();
        for (RunRecord run : find(new RunQuery().limit(NAMING_RUNS))) {
            names.computeIfAbsent(run.directory(), first -> new TreeSet<>()).add(run.workflowName());
        }
        return names;
    }

    /** By run, the inputs that {@link RunQuery#input} finds it by, as stored. A cluster gives as many as fit in a summary, masked. */
    default Map<String, Map<String, String>> searchableInputs(List<String> ids) {
        return Map.of();
    }

    /** The sums of the ledger, in the order of their keys. Pruning changes none of them. */
    List<UsageRow> usage(UsageQuery query);

    /** What a second name of a run stands for; null if it is not one. */
    Journal.@Nullable Alias alias(String id);

    Receipt.@Nullable Kept receipt(String key);

    QuestionStore questions();

    /** Runs work whose reads and changes are part of the transaction that this connection is in. */
    default <T extends @Nullable Object> T within(Connection connection, Supplier<T> work) {
        throw new CodedException(
                ErrorCode.VALIDATION_FAILED,
                "only a store in PostgreSQL can take part in the caller's transaction",
                "keep the runs in that database, or leave the connection out");
    }

    /** Hands over every stored event of the run, in order. */
    void read(String id, Consumer<Event> reader);

    /** Up to {@code limit} of the numbered events that follow the one numbered {@code seq}. */
    List<Journal.Numbered> readAfter(String id, long seq, int limit);

    /** The number of the run's last numbered event. */
    long lastSeq(String id);

    /** False if the run has no event of this kind, and the store can tell so without handing over its events. */
    default boolean mayHave(String id, Event.Kind kind) {
        return true;
    }

    /** A number that changes whenever another process, or another journal of this one, has stored anything. */
    long foreignChanges();

    /** Asks the run's owner to cancel it. */
    void requestCancel(String id, String user);

    /** Deletes the runs, with their output, that nobody has and that were last active before then. Gives how many. */
    int prune(Instant before);

    /**
     * Makes a commit that changes nothing.
     *
     * @throws CodedException if it cannot
     */
    void checkWritable();

    /** How long a write waits for another process's lock before it fails. A run's own events always wait longer. */
    default void limitWaiting(Duration limit) {}

    /** Where the run's large output is. */
    Spool spool(String id, Secrets secrets);

    /** What every process that shares the store calls the project in this folder. */
    default String projectName(Path project) {
        return project.toString();
    }

    /** The output that is kept beside the run's events, for a reader who starts after the one with this number. */
    default LooseOutput looseOutput(String id, long seq) {
        return upTo -> List.of();
    }

    /** The queues on which some of the run's work has been waiting for a worker. */
    default List<String> awaitedQueues(String id) {
        return List.of();
    }

    @Override
    void close();

    /** {@code version} is empty for a workflow that has none. */
    record VersionInUse(String workflow, String version, long runs) {}

    /** Output events that have no number, for one reader. */
    interface LooseOutput {
        /** Those not yet given that come before the event with this number, which may be still to come. */
        List<Event> before(long seq);
    }
}
