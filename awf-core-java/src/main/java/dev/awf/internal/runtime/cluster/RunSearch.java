package dev.awf.internal.runtime.cluster;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Finds and counts the runs of a cluster that match a filter, from their summaries. */
record RunSearch(ClusterStore store, RunQuery.Filter filter) {
    List<RunRecord> find() {
        TreeMap<RunRecord, Cluster.Execution> found = new TreeMap<>(Comparator.comparing(RunRecord::startedAt)
                .thenComparing(RunRecord::id)
                .reversed());
        list(execution -> {
            if (matches(execution) && hasTags(execution)) {
                found.put(store.explained(execution.toRecord(), execution), execution);
            }
            if (filter.limit() > 0 && found.size() > filter.limit()) {
                found.pollLastEntry();
            }
            // Every later execution in the list closed, and so started, no later than this one closed.
            Instant closedAt = execution.closedAt();
            return filter.limit() == 0
                    || found.size() < filter.limit()
                    || closedAt == null
                    || !closedAt.isBefore(found.lastKey().startedAt());
        });
        found.values().forEach(store.listedInputs()::remember);
        return List.copyOf(found.keySet());
    }

    /** Runs whose ids are known are asked for one by one, since the cluster's lists may be a moment behind. */
    private void list(Predicate<Cluster.Execution> more) {
        List<String> ids = filter.ids();
        if (ids == null) {
            store.cluster().list(filter, more);
        } else {
            for (String id : new LinkedHashSet<>(ids)) {
                Cluster.Execution execution = store.cluster().latest(id);
                boolean unused = execution != null && more.test(execution);
            }
        }
    }

    /** Labels and inputs are encrypted, so the cluster cannot filter by them. */
    private boolean hasTags(Cluster.Execution execution) {
        Doc summary = execution.summary().data();
        if (!filter.labels().stream()
                .allMatch(
                        label -> label.getValue().equals(summary.child("labels").get(label.getKey())))) {
            return false;
        }
        // A summary from before these filters has no digests, and one that cannot be decrypted no directory.
        Doc digests = filter.inputs().isEmpty() || summary.has("inputs") || !summary.has("directory")
                ? summary.child("inputs")
                : new Doc(RunSummary.inputDigests(
                        store.events(store.latest(execution.runId())).startData()));
        return filter.inputs().stream()
                .allMatch(input -> RunSummary.inputDigest(input.getValue()).equals(digests.text(input.getKey())));
    }

    private boolean matches(Cluster.Execution execution) {
        RunRecord run = execution.toRecord();
        boolean shownBefore = !filter.afterId().isEmpty()
                && run.startedAt().equals(filter.until())
                && run.id().compareTo(filter.afterId()) >= 0;
        return run.id().startsWith(filter.idPrefix())
                && (filter.version() == null
                        || filter.version().equals(run.details().version()))
                && (filter.workflow().isEmpty() || execution.summary().isOf(filter.workflow()))
                && (filter.directory() == null || run.directory().equals(filter.directory()))
                && (filter.statuses().isEmpty() || filter.statuses().contains(run.status()))
                && !run.startedAt().isBefore(filter.since())
                && !run.startedAt().isAfter(filter.until())
                && !shownBefore;
    }

    Map<RunStatus, Journal.Tally> count() {
        Map<RunStatus, Journal.Tally> tallies = new EnumMap<>(RunStatus.class);
        for (RunStatus status : RunStatus.values()) {
            tallies.put(status, new Journal.Tally(0, Duration.ZERO));
        }
        list(execution -> {
            RunRecord run = execution.toRecord();
            if (matches(execution) && hasTags(execution)) {
                tallies.merge(
                        run.status(),
                        new Journal.Tally(1, run.end() == null ? Duration.ZERO : run.duration()),
                        (sum, one) ->
                                new Journal.Tally(sum.runs() + 1, sum.time().plus(one.time())));
            }
            return true;
        });
        return tallies;
    }
}
