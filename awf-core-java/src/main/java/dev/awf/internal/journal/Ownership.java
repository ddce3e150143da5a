package dev.awf.internal.journal;

import dev.awf.internal.base.concurrent.Cancellation;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which processes are alive, and which runs they own. */
public interface Ownership {
    /** Takes ownership of a run, changing nothing yet; null if a live process owns it. */
    @Nullable
    Claim claim(String id);

    /** Whether a live process owns the run. */
    boolean isOwned(String id);

    /** Tells other processes of something that this one does or has, until this is closed or the process dies. */
    Cancellation.Registration announce(String topic);

    /** Whether any live process, this one included, has announced it. */
    boolean isAnnounced(String topic);

    /** Tells other processes that a server wakes this project's runs. */
    default Cancellation.Registration serve(Path project) {
        return announce(project.toString());
    }

    default boolean isServed(Path project) {
        return isAnnounced(project.toString());
    }

    /** Whether runs are owned by leases, among replicas that take over each other's runs unasked. */
    default boolean hasLeases() {
        return false;
    }

    /**
     * With leases, the ids of the runs to take over, oldest first: those that a process of this kind has left running, or
     * queued and not behind a key.
     *
     * @param project null for any
     */
    default List<String> orphans(@Nullable Path project, OwnerKind ownerKind) {
        return List.of();
    }
}
