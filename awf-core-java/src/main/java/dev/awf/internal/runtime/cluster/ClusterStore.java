package dev.awf.internal.runtime.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.QuestionStore;
import dev.awf.internal.journal.Receipt;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.UsageQuery;
import dev.awf.internal.journal.UsageRow;
import dev.awf.internal.spi.Question;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A cluster's runs, read from its lists and histories. All that the store holds is a cache. */
public final class ClusterStore implements RunStore {
    static final long POLL_MILLIS = 200;

    private static final int MAX_CACHED_RUNS = 200;
    private static final Pattern ALIAS = Pattern.compile("(.+)-r(\\d{1,18})");

    /** A run's input is stored just before it starts, and machines' clocks differ. */
    private static final Duration PRUNING_MARGIN = Duration.ofHours(1);

    private static final class CachedRun {
        final EventCache cache;
        volatile long refreshedAt;

        CachedRun(EventCache cache) {
            this.cache = cache;
        }
    }

    private final Cluster cluster;
    private final SharedVolume volume;
    private final MissingWorkers missingWorkers;
    private final ListedInputs listedInputs;
    private final Map<String, CachedRun> cachedRuns = new LinkedHashMap<>(MAX_CACHED_RUNS, 1, true);

    private final CountDownLatch closed = new CountDownLatch(1);

    public ClusterStore(Cluster cluster, SharedVolume volume) {
        this.cluster = cluster;
        this.volume = volume;
        missingWorkers = new MissingWorkers(cluster);
        listedInputs = new ListedInputs(cluster);
    }

    public Cluster cluster() {
        return cluster;
    }

    SharedVolume volume() {
        return volume;
    }

    private synchronized CachedRun cachedRun(String id) {
        CachedRun run = cachedRuns.computeIfAbsent(id, missing -> new CachedRun(new EventCache(cluster, id)));
        if (cachedRuns.size() > MAX_CACHED_RUNS) {
            cachedRuns.remove(cachedRuns.keySet().iterator().next());
        }
        return run;
    }

    Cluster.Execution latest(String id) {
        Cluster.Execution execution = cluster.latest(id);
        if (execution == null) {
            throw RunStore.notFound(id);
        }
        return execution;
    }

    EventCache events(Cluster.Execution latest) {
        CachedRun run = cachedRun(latest.runId());
        run.cache.catchUp(latest);
        run.refreshedAt = System.currentTimeMillis();
        return run.cache;
    }

    /** The run's cached events. The cluster is asked only if they have been evicted. */
    private EventCache cachedEvents(String id) {
        CachedRun run = cachedRun(id);
        return run.refreshedAt == 0 ? events(latest(id)) : run.cache;
    }

    /**
     * For an open execution, the current step and the status come from the history, which is newer than the summary.
     */
    RunRecord record(Cluster.Execution execution) {
        return explained(current(execution), execution);
    }

    /** Adds why the run cannot go on, if it cannot. */
    RunRecord explained(RunRecord run, Cluster.Execution execution) {
        CodedException engineError = execution.summary().engineError();
        String reason = engineError != null ? engineError.getMessage() : missingWorkers.reason(execution);
        return reason.isEmpty() ? run : run.with(run.details().blocked(reason));
    }

    private RunRecord current(Cluster.Execution execution) {
        RunRecord run = execution.toRecord();
        if (execution.closedAt() != null) {
            return run;
        }
        EventCache cache = events(execution);
        EventCache.CachedEvent last = cache.last(event -> !event.path().isEmpty());
        boolean answered =
                unanswered(execution).size() < execution.summary().questions().size();
        boolean woken = answered
                || cache.inbox(inbox ->
                        run.details().waits().stream().anyMatch(wait -> inbox.next(wait, Instant.now()) != null));
        RunRecord now = woken ? run.stopped(RunStatus.RUNNING, run.updatedAt(), null) : run;
        return new RunRecord(
                run.id(),
                run.workflowName(),
                run.directory(),
                run.starter(),
                now.status(),
                run.startedAt(),
                last == null ? run.updatedAt() : last.event().at(),
                last == null ? "" : last.event().path(),
                null,
                now.details());
    }

    @Override
    public List<RunRecord> find(RunQuery query) {
        RunQuery.Filter filter = query.filter();
        if (!filter.id().isEmpty()) {
            Cluster.Execution execution = cluster.latest(filter.id());
            return execution == null ? List.of() : List.of(record(execution));
        }
        return new RunSearch(this, filter).find();
    }

    ListedInputs listedInputs() {
        return listedInputs;
    }

    @Override
    public Map<String, Map<String, String>> searchableInputs(List<String> ids) {
        return listedInputs.find(ids);
    }

    @Override
    public Map<RunStatus, Journal.Tally> count(RunQuery query) {
        return new RunSearch(this, query.filter()).count();
    }

    @Override
    public List<UsageRow> usage(UsageQuery query) {
        return volume.usage(query);
    }

    /** An alias contains the run id and the event number, since a cluster has no table to look it up in. */
    static String aliasOf(String id, long seq) {
        return id + "-r" + seq;
    }

    @Override
    public Journal.@Nullable Alias alias(String id) {
        Matcher parts = ALIAS.matcher(id);
        // A caller's id may have the same form, so only the number of a resume makes an alias.
        Cluster.Execution named = parts.matches() && cluster.latest(id) == null ? cluster.latest(parts.group(1)) : null;
        if (named == null) {
            return null;
        }
        long seq = Long.parseLong(parts.group(2));
        EventCache cache = events(named);
        EventCache.CachedEvent next = cache.get(cache.indexAfter(seq));
        boolean isResume = next != null && next.seq() == seq + 1 && next.event().kind() == Event.Kind.RUN_RESUMED;
        return isResume ? new Journal.Alias(named.runId(), seq) : null;
    }

    /** Run ids are unique on a cluster, so an id derived from a receipt's key allows one run for that key. */
    static String runIdOf(String receiptKey) {
        return UUID.nameUUIDFromBytes(receiptKey.getBytes(UTF_8)).toString();
    }

    @Override
    public Receipt.@Nullable Kept receipt(String key) {
        Cluster.Execution execution = cluster.latest(runIdOf(key));
        return execution == null ? null : new Receipt.Kept(execution.summary().request(), execution.runId());
    }

    @Override
    public QuestionStore questions() {
        return new ClusterQuestions(this);
    }

    List<Question> unanswered(Cluster.Execution execution) {
        List<Question> asked =
                execution.closedAt() == null ? execution.summary().questions() : List.of();
        return asked.stream()
                .filter(question -> events(execution).firstAnswer(question.id()) == null)
                .toList();
    }

    /** The output of unfinished visits comes after the stored events. */
    @Override
    public void read(String id, Consumer<Event> reader) {
        EventCache cache = events(latest(id));
        long seq = 0;
        for (int i = 0, size = cache.size(); i < size; i++) {
            EventCache.CachedEvent cached = requireNonNull(cache.get(i));
            seq = cached.seq();
            if (cached.event().kind().audience() != Event.Audience.LISTENERS) {
                reader.accept(cached.event());
            }
        }
        new OutputTail(() -> cache, volume, id, seq).before(seq + 1).forEach(reader);
    }

    /** Asks the cluster at most once in half a polling period, however many clients follow the run. */
    @Override
    public List<Journal.Numbered> readAfter(String id, long seq, int limit) {
        CachedRun run = cachedRun(id);
        EventCache cache =
                System.currentTimeMillis() - run.refreshedAt < POLL_MILLIS / 2 ? run.cache : events(latest(id));
        List<Journal.Numbered> events = new ArrayList<>();
        for (int i = cache.indexAfter(seq); i < cache.size() && events.size() < limit; i++) {
            EventCache.CachedEvent cached = requireNonNull(cache.get(i));
            if (cached.numbered()) {
                events.add(new Journal.Numbered(cached.seq(), cached.event()));
            }
        }
        return events;
    }

    @Override
    public long lastSeq(String id) {
        return events(latest(id)).lastSeq();
    }

    @Override
    public LooseOutput looseOutput(String id, long seq) {
        return new OutputTail(() -> cachedEvents(id), volume, id, seq);
    }

    @Override
    public List<String> awaitedQueues(String id) {
        return latest(id).awaitedQueues();
    }

    /** Other processes make every change and send no notice, so the number changes once in each polling period. */
    @Override
    public long foreignChanges() {
        return System.currentTimeMillis() / POLL_MILLIS;
    }

    @Override
    public void requestCancel(String id, String user) {
        cluster.cancel(id, user);
    }

    /** Runs share values on the volume, so a value is deleted only if it is older than every remaining run. */
    @Override
    public int prune(Instant before) {
        return prune(before, run -> run.end() != null || run.status() == RunStatus.INTERRUPTED);
    }

    /** As {@link #prune(Instant)}, for the closed runs that {@code wanted} matches. */
    int prune(Instant before, Predicate<RunRecord> wanted) {
        int deleted = 0;
        Instant oldestKept = before;
        for (RunRecord run : find(new RunQuery().until(before))) {
            if (run.updatedAt().isBefore(before) && wanted.test(run)) {
                cluster.delete(run.id());
                volume.deleteOutput(run.id());
                deleted++;
            } else if (run.startedAt().isBefore(oldestKept)) {
                oldestKept = run.startedAt();
            }
        }
        if (volume.otherNamespaces().isEmpty()) {
            volume.prune(oldestKept.minus(PRUNING_MARGIN));
        }
        return deleted;
    }

    @Override
    public void checkWritable() {
        cluster.check();
        volume.checkWritable();
    }

    @Override
    public Spool spool(String id, Secrets secrets) {
        return volume.spool(secrets);
    }

    /** Whether the store is closed within this time. */
    boolean awaitClose(Duration time) {
        return Threads.await(closed, time);
    }

    @Override
    public void close() {
        closed.countDown();
        cluster.close();
    }
}
