package dev.awf.internal.runtime;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStore;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A future for each run that somebody awaits, which completes once the run is seen at rest. Safe for any thread. */
public final class AwaitedRuns {
    private final Supplier<RunStore> store;
    private final Predicate<RunRecord> isAtRest;
    private final Map<String, CompletableFuture<RunRecord>> byId = new ConcurrentHashMap<>();

    public AwaitedRuns(Supplier<RunStore> store, Predicate<RunRecord> isAtRest) {
        this.store = store;
        this.isAtRest = isAtRest;
    }

    /** The run may be at rest already, so a {@link #look} must follow. */
    public CompletableFuture<RunRecord> add(String id) {
        return byId.computeIfAbsent(id, first -> new CompletableFuture<>());
    }

    public Set<String> ids() {
        return Set.copyOf(byId.keySet());
    }

    /** Reads the run, if it is awaited. */
    public void look(String id) {
        if (byId.containsKey(id)) {
            look(Set.of(id));
        }
    }

    public void lookAtAll() {
        if (!byId.isEmpty()) {
            look(ids());
        }
    }

    private void look(Set<String> ids) {
        Set<String> missing = new HashSet<>(ids);
        for (RunRecord run : store.get().find(RunQuery.byIds(ids))) {
            missing.remove(run.id());
            offer(run);
        }
        for (String id : missing) {
            String why = "run " + id + " has been deleted, or its start was rolled back";
            fail(id, new CodedException(ErrorCode.RUN_NOT_FOUND, why));
        }
    }

    /** Completes the run's future if the run is at rest. */
    public void offer(RunRecord run) {
        if (isAtRest.test(run)) {
            complete(run);
        }
    }

    public void complete(RunRecord run) {
        CompletableFuture<RunRecord> end = byId.remove(run.id());
        if (end != null) {
            end.complete(run);
        }
    }

    public void fail(String id, CodedException why) {
        CompletableFuture<RunRecord> end = byId.remove(id);
        if (end != null) {
            end.completeExceptionally(why);
        }
    }
}
