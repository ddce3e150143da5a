package dev.awf.internal.run;

import dev.awf.internal.concurrent.Threads;
import dev.awf.internal.history.History;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.load.Loader;
import dev.awf.internal.model.Origin;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.Definition;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;

/** Carries many runs at once for a program that stays up, each on a thread of its own. Safe for any thread. */
public final class Engine implements AutoCloseable {
    /** A run that this process owns. {@code end} fails only if AWF itself does. */
    public record Active(String id, StopSwitch stop, CompletableFuture<RunRecord> end) {}

    private final Journal journal;
    private final Rig rig;
    private final Broadcast broadcast = new Broadcast();
    private final Map<String, Active> active = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> Threads.daemon("awf-run", work));
    /** Read-locked by whoever hands a run to a thread, so that closing misses none. */
    private final ReadWriteLock gate = new ReentrantReadWriteLock();

    private volatile Loader loader;
    private volatile boolean closed;

    public Engine(Journal journal, Loader loader, Rig rig) {
        this.journal = journal;
        this.loader = loader;
        this.rig = rig;
    }

    public Loader loader() {
        return loader;
    }

    public Runs runs() {
        checkOpen();
        return new Runs(journal, loader.catalog().places());
    }

    public Broadcast broadcast() {
        return broadcast;
    }

    public boolean isClosed() {
        return closed;
    }

    /** Makes a workflow known by its name, and gives a loader to which that name will always mean this one. */
    public synchronized Loader register(Definition workflow) {
        Loader with = loader.with(workflow);
        loader = with;
        return with;
    }

    public Active start(Loader from, Origin origin, GivenInputs given, RunRecord.Starter starter) {
        Loader.Result loaded = from.load(origin);
        WorkflowModel workflow = loaded.require();
        return launch(stop -> {
            Execution execution = new Runner(journal, from, rig).start(workflow, given, starter, broadcast, stop);
            loaded.problems().forEach(problem -> execution.log().warn(problem.summary()));
            return execution;
        });
    }

    public Active resume(RunRecord run, String from, GivenInputs given) {
        return launch(stop -> new Runner(journal, loader, rig).resume(run, from, given, broadcast, stop));
    }

    /** The interrupted runs that were started in this way, and whose workflow is known here, oldest first. */
    public List<RunRecord> orphans(String trigger) {
        List<RunRecord> orphans = new ArrayList<>();
        for (RunRecord run :
                runs().journal().find(RunQuery.history("", Set.of(RunStatus.INTERRUPTED), Instant.EPOCH, 0))) {
            if (run.starter().trigger().equals(trigger)) {
                Origin origin = History.originOf(journal, run.id());
                if (origin.file() != null || loader.catalog().defined().containsKey(origin.name())) {
                    orphans.add(0, run);
                }
            }
        }
        return orphans;
    }

    private Active launch(Function<StopSwitch, Execution> claim) {
        gate.readLock().lock();
        try {
            checkOpen();
            StopSwitch stop = new StopSwitch();
            Execution execution = claim.apply(stop);
            Active run = new Active(execution.id(), stop, new CompletableFuture<>());
            active.put(run.id(), run);
            threads.execute(() -> complete(execution, run));
            return run;
        } finally {
            gate.readLock().unlock();
        }
    }

    private void complete(Execution execution, Active run) {
        try {
            RunRecord ended = execution.run();
            active.remove(run.id(), run);
            run.end().complete(ended);
        } catch (RuntimeException | Error e) {
            active.remove(run.id(), run);
            run.end().completeExceptionally(e);
        }
    }

    /** Cancels a run of any process, and returns once its steps have ended. */
    public void cancel(RunRecord run) {
        Active own = active.get(run.id());
        if (own != null) {
            own.stop().cancel();
            awaitEnd(own);
        } else {
            new Runner(journal, loader, rig).cancel(run, GivenInputs.NONE, broadcast);
        }
    }

    private static void awaitEnd(Active run) {
        run.end().exceptionally(leftInterrupted -> null).join();
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException("this Awf is closed");
        }
    }

    /** Ends the steps in flight, and leaves their runs interrupted. */
    @Override
    public void close() {
        boolean first;
        gate.writeLock().lock();
        try {
            first = !closed;
            closed = true;
        } finally {
            gate.writeLock().unlock();
        }
        if (first) {
            List<Active> running = List.copyOf(active.values());
            running.forEach(run -> run.stop().abandon());
            running.forEach(Engine::awaitEnd);
            threads.shutdown();
            broadcast.close();
            journal.close();
        }
    }
}
