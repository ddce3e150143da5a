package dev.awf.internal.runtime.local;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.journal.Claim;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunQuery;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.CompactHistory;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.runtime.Pruned;
import dev.awf.internal.runtime.events.RunReader;
import dev.awf.internal.runtime.executor.OrphanCleanup;
import dev.awf.internal.runtime.worktree.WorktreePruner;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Deletes old runs, along with the processes and the worktrees that they have left on this machine. */
record LocalPruner(Journal journal, Directories dirs) {
    Pruned prune(Instant before) {
        List<String> warnings = clearInterrupted(before);
        return withWorktrees(journal.prune(before), before, warnings);
    }

    Pruned pruneEnded(Path project, Instant before) {
        return withWorktrees(journal.pruneEnded(project, before), before, List.of());
    }

    /** Clears up after the killed runs that are about to be deleted, since nothing could later. Gives the warnings. */
    private List<String> clearInterrupted(Instant before) {
        List<String> warnings = new ArrayList<>();
        for (RunRecord run : journal.find(
                new RunQuery().statuses(Set.of(RunStatus.INTERRUPTED)).until(before))) {
            Consumer<String> warn = text -> warnings.add("run " + run.id() + ": " + text);
            try (Claim claim = run.updatedAt().isBefore(before) ? journal.claim(run.id()) : null) {
                if (claim != null && claim.run().status() == RunStatus.INTERRUPTED) {
                    OrphanCleanup.of(
                                    run.id(),
                                    CompactHistory.read(journal, run.id()).history())
                            .clear(dirs, journal.storage(), warn);
                }
            } catch (CodedException unreadable) { // A damaged run must still be deleted.
                warn.accept(String.valueOf(unreadable.getMessage()));
            }
        }
        return warnings;
    }

    private Pruned withWorktrees(int deleted, Instant before, List<String> warnings) {
        Predicate<String> isStored = id -> new RunReader(journal, dirs).findExactly(id) != null;
        return new Pruned(deleted, WorktreePruner.prune(dirs, journal.storage(), before, isStored), warnings);
    }
}
