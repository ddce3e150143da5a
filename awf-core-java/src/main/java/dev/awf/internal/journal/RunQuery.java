package dev.awf.internal.journal;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which runs to list, newest first. With nothing set it matches all. */
public final class RunQuery {
    /** Runs are found by the inputs whose text is no longer than this. */
    public static final int MAX_INPUT_CHARS = 512;

    private final List<Map.Entry<String, String>> labels = new ArrayList<>();
    private final List<Map.Entry<String, String>> inputs = new ArrayList<>();
    private Set<RunStatus> statuses = Set.of();
    private int limit;
    private String onlyId = "";
    private String idPrefix = "";
    private String workflow = "";
    private @Nullable Path directory;
    private Instant since = Instant.EPOCH;
    private Instant until = Instant.MAX;
    private String afterId = "";
    private @Nullable List<String> ids;
    private @Nullable String version;
    private @Nullable OwnerKind ownerKind;
    private boolean asking;
    private String blockedBy = "";

    /**
     * What a query asks for. An empty text or set, or null, matches all.
     *
     * @param id that of {@link #byId}, for which a cluster reads the run's history as well as its summary
     * @param afterId of the runs that started just at {@code until}, only those that a list has after this one
     */
    public record Filter(
            String id,
            String idPrefix,
            String workflow,
            @Nullable Path directory,
            Set<RunStatus> statuses,
            Instant since,
            Instant until,
            String afterId,
            int limit,
            @Nullable List<String> ids,
            @Nullable String version,
            @Nullable OwnerKind ownerKind,
            boolean asking,
            String blockedBy,
            List<Map.Entry<String, String>> labels,
            List<Map.Entry<String, String>> inputs) {}

    public Filter filter() {
        return new Filter(
                onlyId, idPrefix, workflow, directory, statuses, since, until, afterId, limit, ids, version, ownerKind,
                asking, blockedBy, labels, inputs);
    }

    public static RunQuery byId(String id) {
        RunQuery query = new RunQuery();
        query.onlyId = id;
        query.ids = List.of(id);
        return query;
    }

    public static RunQuery byIds(Collection<String> ids) {
        RunQuery query = new RunQuery();
        query.ids = List.copyOf(ids);
        return query;
    }

    public static RunQuery byIdPrefix(String prefix) {
        RunQuery query = new RunQuery();
        query.idPrefix = prefix;
        return query;
    }

    /** By its {@code name}, or what it was run as. Empty matches all. */
    public RunQuery workflow(String name) {
        workflow = name;
        return this;
    }

    /** Those of this version of their workflow; empty for a workflow that has none. */
    public RunQuery version(String version) {
        this.version = version;
        return this;
    }

    public RunQuery startedIn(Path directory) {
        this.directory = directory;
        return this;
    }

    public RunQuery ownedBy(OwnerKind ownerKind) {
        this.ownerKind = ownerKind;
        return this;
    }

    /** None matches all. */
    public RunQuery statuses(Set<RunStatus> any) {
        statuses = any;
        return this;
    }

    public RunQuery since(Instant time) {
        since = time;
        return this;
    }

    public RunQuery until(Instant time) {
        if (time.isBefore(until)) {
            until = time;
            afterId = "";
        }
        return this;
    }

    /** Those that a list has after the run with this start and id, which need not exist any more. */
    public RunQuery after(Instant startedAt, String id) {
        if (!startedAt.isAfter(until)) {
            until = startedAt;
            afterId = id;
        }
        return this;
    }

    /** Those with an open question. A cluster's lists ignore this. */
    public RunQuery asking() {
        asking = true;
        return this;
    }

    public RunQuery label(String name, String value) {
        labels.add(Map.entry(name, value));
        return this;
    }

    /** Those that were started with this value of an input, as text. A secret input never matches. */
    public RunQuery input(String name, String value) {
        if (value.length() > MAX_INPUT_CHARS) {
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    "runs cannot be found by an input of more than " + MAX_INPUT_CHARS + " characters",
                    "search by a shorter input, or by a label");
        }
        inputs.add(Map.entry(name, value));
        return this;
    }

    /** Those that are blocked for just this reason. A cluster's lists ignore this. */
    public RunQuery blockedBy(String reason) {
        blockedBy = reason;
        return this;
    }

    /** 0 for all. */
    public RunQuery limit(int most) {
        limit = most;
        return this;
    }

    public boolean accepts(RunStatus status) {
        return statuses.isEmpty() || statuses.contains(status);
    }

    public boolean isFull(int found) {
        return limit > 0 && found >= limit;
    }
}
