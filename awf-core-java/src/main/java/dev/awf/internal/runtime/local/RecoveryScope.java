package dev.awf.internal.runtime.local;

import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.Ownership;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.WaitStore;
import dev.awf.internal.runtime.RuntimeContext;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The runs that a process continues unasked. A server answers for its project, and a program for what programs have
 * started. Either takes over only what a process of its own kind has left.
 *
 * @param project null unless the process is a server
 */
record RecoveryScope(OwnerKind kind, @Nullable Path project) {
    static RecoveryScope of(RuntimeContext context) {
        OwnerKind kind = context.ownerKind();
        return new RecoveryScope(kind, kind == OwnerKind.SERVER ? context.dirs().workingDir() : null);
    }

    boolean includes(RunRecord run) {
        return project == null
                ? run.details().ownerKind() == kind
                : run.directory().equals(project);
    }

    RunQuery narrow(RunQuery query) {
        return project == null ? query.ownedBy(kind) : query.startedIn(project);
    }

    List<String> due(WaitStore store, Instant now) {
        return store.due(now, project, project == null ? kind : null);
    }

    /** The runs to take over from a replica whose lease has expired. */
    List<String> orphans(Ownership store) {
        return store.orphans(project, kind);
    }

    /** The runs that a process of this kind may have left unfinished, newest first. */
    List<RunRecord> left(RunStore store) {
        return store.find(
                narrow(new RunQuery().ownedBy(kind).statuses(Set.of(RunStatus.INTERRUPTED, RunStatus.QUEUED))));
    }
}
