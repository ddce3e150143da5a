package dev.awf.internal.runtime.worktree;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.git.Git;
import dev.awf.internal.base.git.GitPaths;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.project.Directories;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The worktrees and branches that a run has at present, for any process to look at. Nothing here changes them. */
public final class LeftWork {
    private static final Pattern NUMBER = Pattern.compile("\\d+");

    /**
     * One worktree, or a branch whose worktree is gone.
     *
     * @param path that of its visit or item; empty for the run's own
     * @param dir null if only the branch is left
     * @param base the commit that it began at
     * @param copied the files that were copied in
     */
    public record Entry(String path, @Nullable Path dir, String branch, String base, Set<String> copied) {
        public Map<String, @Nullable Object> toData() {
            return new DocBuilder()
                    .put("path", path)
                    .putIfAny("dir", dir == null ? null : dir.toString())
                    .put("branch", branch)
                    .build();
        }
    }

    private final Directories project;
    private final Path storage;
    private final String runId;

    /** @param project as from the folder that the run started in */
    public LeftWork(Directories project, Path storage, String runId) {
        this.project = project;
        this.storage = storage;
        this.runId = runId;
    }

    /** In the order of their paths. */
    public List<Entry> entries() {
        List<Place> places = Place.all(storage, runId);
        if (places.isEmpty()) {
            return List.of();
        }
        Git git = new Repository(project, storage, runId).git();
        SortedMap<String, String> tips = tips(git);
        List<Entry> entries = new ArrayList<>();
        for (Place place : places) {
            WorktreeRecord record = place.record();
            if (record == null || record.branch().isEmpty()) {
                continue;
            }
            Path folder = record.isOfKeptVisit() ? record.inherited() : place.folder();
            Path dir = folder != null && Files.isDirectory(folder) ? folder : null;
            String tip = tips.get(record.branch());
            if (dir != null || (tip != null && record.owns(git, tip))) {
                entries.add(new Entry(
                        record.path(),
                        dir,
                        record.branch(),
                        record.base(),
                        record.copied().keySet()));
            }
            String saved = LooseCommits.savedPrefix(record.branch());
            for (String branch : tips.subMap(saved + "0", saved + ":").keySet()) {
                entries.add(new Entry(record.path(), null, branch, record.base(), Set.of()));
            }
        }
        entries.sort(Comparator.comparing(entry -> inNumberOrder(entry.path())));
        return entries;
    }

    /** By branch; none if the repository is gone. */
    private static SortedMap<String, String> tips(Git git) {
        SortedMap<String, String> tips = new TreeMap<>();
        String listed = git.attempt("for-each-ref", "--format=%(objectname) %(refname:lstrip=2)", "refs/heads");
        Objects.requireNonNullElse(listed, "")
                .lines()
                .forEach(line -> tips.put(line.substring(line.indexOf(' ') + 1), line.substring(0, line.indexOf(' '))));
        return tips;
    }

    /** Each number is led by its length, so that 10 sorts after 9. */
    private static String inNumberOrder(String path) {
        return NUMBER.matcher(path)
                .replaceAll(number -> "9".repeat(number.group().length()) + ".$0");
    }

    /**
     * The changes in all of them or, with a path, in that visit's; for one with no worktree of its own, such as a map,
     * in all those inside it.
     *
     * @throws CodedException with {@code VALIDATION_FAILED} if the run has had no worktree there
     */
    public WorktreeDiff diff(@Nullable String path, Secrets secrets) {
        List<Entry> entries = entries();
        if (path != null) {
            String visit = VisitPaths.withoutAttempts(path).replaceFirst("/$", "");
            Predicate<String> isWanted = Place.of(storage, runId, visit).record() != null
                    ? visit::equals
                    : other -> other.startsWith(visit + "[") || other.startsWith(visit + "/");
            if (Place.all(storage, runId).stream()
                    .map(Place::record)
                    .noneMatch(record -> record != null && isWanted.test(record.path()))) {
                List<String> paths = entries.stream()
                        .map(entry -> "'" + entry.path() + "'")
                        .distinct()
                        .toList();
                throw new CodedException(
                        ErrorCode.VALIDATION_FAILED,
                        "the run has no worktree at " + Values.describe(path),
                        paths.isEmpty() ? "" : "it has one at " + GitPaths.firstFew(paths));
            }
            entries = entries.stream()
                    .filter(entry -> isWanted.test(entry.path()))
                    .toList();
        }
        return new WorktreeDiff(new Repository(project, storage, runId), entries, secrets);
    }
}
