package dev.awf.internal.runtime.local;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.concurrent.Log;
import dev.awf.internal.base.concurrent.Mutex;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.project.CodeWorkflow;
import dev.awf.internal.language.project.DefinedWorkflows;
import dev.awf.internal.runtime.RuntimeContext;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Which versions of the workflows in code the live processes have. It announces this process's, and blocks the runs
 * whose version nobody has, with that as their reason. Safe for any thread.
 */
final class LiveVersions {
    private static final Duration PERIOD = Duration.ofSeconds(2);

    /** A check counts all unfinished runs, so with very many it comes less often, and takes no more of a core. */
    private static final long PERIOD_NANOS_PER_RUN = 200_000;

    private final RuntimeContext context;
    private final Journal journal;
    private final Consumer<String> onBlocked;
    private final Mutex announcing = new Mutex();
    private final Map<Origin, Cancellation.Registration> announced = new HashMap<>();
    private volatile DefinedWorkflows lastAnnounced = DefinedWorkflows.NONE;
    private boolean withdrawn;

    /** The missing versions whose runs have been blocked. */
    private final Set<Origin> reported = ConcurrentHashMap.newKeySet();

    /** For {@link #check}: how many unfinished runs each version had when all of them had last been dealt with. */
    private final Map<Origin, Long> settled = new HashMap<>();

    private long checkedAt = System.nanoTime() - PERIOD.toNanos();
    private long unfinished;

    LiveVersions(RuntimeContext context, Journal journal, Consumer<String> onBlocked) {
        this.context = context;
        this.journal = journal;
        this.onBlocked = onBlocked;
    }

    private DefinedWorkflows defined() {
        return context.loader().catalog().defined();
    }

    private static String topic(Origin workflow) {
        return ("workflow " + workflow.name() + " " + workflow.version()).strip();
    }

    private static String reason(Origin workflow) {
        return "no live process has " + workflow.describe();
    }

    /** Announces what has been registered since the last call, and says whether anything has. */
    boolean announce() {
        if (defined().equals(lastAnnounced)) {
            return false;
        }
        announcing.lock();
        try {
            DefinedWorkflows now = defined();
            for (CodeWorkflow each :
                    withdrawn ? List.<CodeWorkflow>of() : now.all().toList()) {
                announce(each.origin());
                announce(Origin.inCode(each.name())); // Any version will do for a run that has none.
            }
            lastAnnounced = now;
            return true;
        } finally {
            announcing.unlock();
        }
    }

    private void announce(Origin workflow) {
        if (!announced.containsKey(workflow)) {
            announced.put(workflow, journal.announce(topic(workflow)));
            unblock(workflow);
        }
    }

    /** For a process that will continue no more runs. */
    void withdraw() {
        announcing.lock();
        try {
            withdrawn = true;
            announced.values().forEach(Cancellation.Registration::close);
            announced.clear();
        } finally {
            announcing.unlock();
        }
    }

    /**
     * Checks that this process has the run's own workflow.
     *
     * @throws NotRegisteredException if it has not
     */
    void require(RunRecord run) {
        Origin origin = History.originOf(journal, run.id());
        if (origin.file() == null) {
            var unused = defined().require(origin);
        }
    }

    /** Whether this process lacks the run's workflow, and a live one that has it will wake the run. */
    boolean isLeftToOthers(RunRecord run) {
        Origin origin = History.originOf(journal, run.id());
        return run.details().ownerKind() != OwnerKind.CLI
                && origin.file() == null
                && defined().find(origin) == null
                && isLive(origin);
    }

    boolean isLive(Origin workflow) {
        return journal.isAnnounced(topic(workflow));
    }

    /** For a run that needs a version which is not {@linkplain #isLive live}. */
    void block(RunRecord run, Origin missing) {
        if (reported.add(missing)) {
            String text = reason(missing) + ", so run " + run.id() + " cannot go on, nor can any other that needs it";
            context.eventBus().warn(run.id(), text);
            Log.warn(text);
        }
        if (!run.details().blockedBy().equals(reason(missing))) {
            journal.block(run.id(), reason(missing));
            onBlocked.accept(run.id());
        }
    }

    private void unblock(Origin workflow) {
        for (RunRecord run :
                journal.find(new RunQuery().statuses(RunStatus.UNFINISHED).blockedBy(reason(workflow)))) {
            journal.block(run.id(), "");
        }
        reported.remove(workflow);
    }

    /** Now and then, looks for versions that have unfinished runs and no process. For one thread. */
    void check(RecoveryScope scope) {
        if (System.nanoTime() - checkedAt < Math.max(PERIOD.toNanos(), unfinished * PERIOD_NANOS_PER_RUN)) {
            return;
        }
        checkedAt = System.nanoTime();
        // Its process may have come just as its runs were being blocked.
        reported.stream().filter(this::isLive).forEach(this::unblock);
        Set<Origin> missing = new HashSet<>();
        unfinished = 0;
        for (RunStore.VersionInUse count : journal.unfinishedVersions()) {
            unfinished += count.runs();
            Origin workflow = Origin.inCode(count.workflow(), count.version());
            if (defined().find(workflow) == null && !isLive(workflow)) {
                missing.add(workflow);
                if (settled.getOrDefault(workflow, 0L) != count.runs() && blockAll(workflow, scope)) {
                    settled.put(workflow, count.runs());
                }
            }
        }
        settled.keySet().retainAll(missing);
    }

    /** False if a run is to be looked at again, since a process that is on its way out still has it. */
    private boolean blockAll(Origin workflow, RecoveryScope scope) {
        Supplier<RunQuery> query = () -> scope.narrow(new RunQuery()
                .statuses(RunStatus.UNFINISHED)
                .workflow(workflow.name())
                .version(workflow.version()));
        // The runs of a YAML workflow have it with them, and may be very many.
        if (journal.find(query.get().limit(1)).stream().noneMatch(run -> needs(run, workflow))) {
            return true;
        }
        boolean all = true;
        for (RunRecord run : journal.find(query.get())) {
            if (run.status() == RunStatus.RUNNING) {
                all = false;
            } else if (run.details().ownerKind() != OwnerKind.CLI // Its next command brings the workflow along.
                    && (run.details().blockedBy().equals(reason(workflow)) || needs(run, workflow))) {
                block(run, workflow);
            }
        }
        return all;
    }

    private boolean needs(RunRecord run, Origin workflow) {
        try {
            return History.originOf(journal, run.id()).equals(workflow);
        } catch (CodedException damaged) {
            return false; // That is reported when the run is to go on.
        }
    }
}
