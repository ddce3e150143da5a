package dev.awf.internal.runtime.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.PrivateFiles;
import dev.awf.internal.base.process.ProcessGroups;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.runtime.executor.LocalEnvironment;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A worker's private folder on its own machine, with a subfolder for each running attempt. A killed worker leaves its
 * subfolders behind, and the next worker uses them to find the orphaned processes.
 */
final class WorkerScratch implements AutoCloseable {
    /**
     * Marks the processes of one attempt. Unlike the idempotency key, its value changes when the attempt is repeated.
     */
    private static final String ATTEMPT = "attempt-";

    private static final String GROUP = "group-";

    private final Path machine;
    private final Path own;
    private final AtomicLong attempts = new AtomicLong();

    /** The path contains the host name, since several machines may share a home folder. */
    WorkerScratch(Directories dirs) {
        machine = dirs.cache().resolve("workers").resolve(LocalEnvironment.hostname());
        own = machine.resolve(name(ProcessHandle.current()) + "-" + UUID.randomUUID());
    }

    /** Process ids are reused, so the name also has the start time. */
    private static String name(ProcessHandle process) {
        return process.pid() + "-"
                + process.info().startInstant().orElse(Instant.EPOCH).getEpochSecond();
    }

    private static boolean isAlive(String folder) {
        List<String> parts = Values.split(folder, "-");
        // The start is worked out from the time of booting, which drifts.
        return !folder.matches("\\d{1,18}-\\d{1,18}-.*")
                || ProcessHandle.of(Long.parseLong(parts.get(0)))
                        .filter(process -> process.info().command().isPresent())
                        .flatMap(process -> process.info().startInstant())
                        .filter(start -> Math.abs(start.getEpochSecond() - Long.parseLong(parts.get(1)))
                                < Duration.ofMinutes(1).toSeconds())
                        .isPresent();
    }

    Path folderFor(String bundleName) {
        return own.resolve(Path.of(bundleName).getFileName());
    }

    /** A new attempt's folder, which the caller deletes. One that starts no process may never need it to exist. */
    Path begin(boolean mayStartProcesses) {
        Path folder = own.resolve(ATTEMPT + attempts.incrementAndGet());
        try {
            if (mayStartProcesses) {
                PrivateFiles.createFolder(folder);
            }
            return folder;
        } catch (IOException e) {
            throw CodedException.writing(folder, e);
        }
    }

    /** The value of {@link ProcessGroups#ATTEMPT_VARIABLE} in the attempt's processes. */
    static String mark(Path attempt) {
        return requireNonNull(attempt.getParent()).getFileName() + "/" + attempt.getFileName();
    }

    static void noteGroup(Path attempt, int group) {
        try {
            PrivateFiles.createFile(attempt.resolve(GROUP + group));
        } catch (IOException e) {
            throw CodedException.writing(attempt, e);
        }
    }

    /**
     * Ends the processes of the unfinished attempts of this machine's dead workers. Background processes of finished
     * steps stay.
     */
    synchronized void sweep() {
        for (File worker : childrenWithPrefix("", machine.toFile())) {
            if (!worker.toPath().equals(own) && !isAlive(worker.getName())) {
                Map<Integer, Instant> groups = new HashMap<>();
                Set<String> marks = new HashSet<>();
                for (File attempt : childrenWithPrefix(ATTEMPT, worker)) {
                    marks.add(ProcessGroups.ATTEMPT_VARIABLE + "=" + mark(attempt.toPath()));
                    for (File group : childrenWithPrefix(GROUP, attempt)) {
                        groups.put(
                                Integer.valueOf(group.getName().substring(GROUP.length())),
                                Instant.ofEpochMilli(group.lastModified()));
                    }
                }
                ProcessGroups.endLeftovers(groups, marks);
                PrivateFiles.delete(worker.toPath());
            }
        }
    }

    private static File[] childrenWithPrefix(String prefix, File folder) {
        return requireNonNullElse(folder.listFiles((parent, name) -> name.startsWith(prefix)), new File[0]);
    }

    @Override
    public void close() {
        PrivateFiles.delete(own);
    }
}
