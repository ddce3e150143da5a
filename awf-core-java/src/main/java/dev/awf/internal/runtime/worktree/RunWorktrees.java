package dev.awf.internal.runtime.worktree;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.git.Git;
import dev.awf.internal.base.process.GitVariables;
import dev.awf.internal.interpreter.Workspaces;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.project.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The worktrees of a run on this machine. All that it knows of each is on disk. */
public final class RunWorktrees implements Workspaces {
    private final Repository repository;
    private final Path storage;
    private final String runId;
    private final RunLog log;
    private final Notices notices;
    private Consumer<Path> leaving = folder -> {};

    /**
     * @param storage where the worktrees lie
     * @param stepStorage the one that steps are given, and mark if they are sandboxed. It differs for a run in memory
     */
    public RunWorktrees(Directories project, Path storage, Path stepStorage, String runId, RunLog log) {
        repository = Repository.ofOwner(project, stepStorage, runId);
        this.storage = storage;
        this.runId = runId;
        this.log = log;
        notices = new Notices(log);
    }

    /** Refuses a run with {@code VALIDATION_FAILED} unless its project is in a repository with a commit. */
    public static void requireRepository(Directories project, Path storage) {
        new Repository(project, storage, "").require(ErrorCode.VALIDATION_FAILED);
    }

    /**
     * For a rerun, before its first step. It may be called again, and changes nothing of the earlier run's.
     *
     * @param kept the paths of the visits and items that are kept whole. The new run lists their worktrees and branches
     * @param continued those whose worktrees start from the earlier run's work; the run's own has the empty path
     */
    public static void inherit(
            Directories project,
            Path storage,
            String earlierId,
            String runId,
            Set<String> kept,
            Set<String> continued) {
        EarlierRun.inherit(project, storage, earlierId, runId, withoutAttempts(kept), withoutAttempts(continued));
    }

    private static Set<String> withoutAttempts(Set<String> paths) {
        return paths.stream().map(VisitPaths::withoutAttempts).collect(Collectors.toSet());
    }

    /** Takes back {@link #inherit}, for a run that has not been stored after all. */
    public static void disinherit(Path storage, String runId) {
        for (Place place : Place.all(storage, runId)) {
            if (!Files.exists(place.folder())) {
                place.forget();
            }
        }
        new Place(storage, runId, "").forgetRun();
    }

    /**
     * The places as a step sees them in a working folder that {@link #enter} gave. Git's inherited variables would lead
     * it back to the project's checkout, and its git is to overlook the files that were copied in.
     */
    public static Directories within(Directories project, Path folder) {
        Directories dirs =
                project.without(GitVariables.inherited(project.environment())).workingIn(folder);
        for (Path checkout = folder; checkout != null; checkout = checkout.getParent()) {
            Path excludes = Place.excludesFile(checkout);
            if (Files.exists(excludes)) {
                Map<String, String> environment =
                        GitVariables.withSetting(dirs.environment(), "core.excludesFile", excludes.toString());
                return new Directories(folder, environment, dirs.projectDir());
            }
        }
        return dirs;
    }

    /** {@code action} is given the top of each worktree that the run leaves, before any removal. */
    public RunWorktrees onLeave(Consumer<Path> action) {
        leaving = action;
        return this;
    }

    @Override
    public String resolve(String ref, @Nullable Path enclosing) {
        return repository.resolve(ref, enclosing);
    }

    @Override
    public Path enter(Request request, Cancellation cancellation) {
        String branch = request.branch();
        if (!log.secrets().mask(branch).equals(branch)) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "the workspace's branch would have a secret in its name: "
                            + log.secrets().mask(branch),
                    "make it of other values");
        }
        String path = VisitPaths.withoutAttempts(request.path());
        Place place = place(path);
        Request plain = new Request(
                path, request.enclosing(), request.ref(), branch, request.copy(), request.hasWorked(), request.items());
        try {
            Checkout checkout = new Checkout(repository, place, plain, cancellation, notices);
            if (request.hasWorked() || request.items().isEmpty()) {
                return checkout.enter();
            }
            ItemMark mark = new ItemMark(place, request.items(), log.secrets());
            mark.releaseFromOtherItem(repository, notices);
            Path folder = checkout.enter();
            mark.write();
            return folder;
        } catch (IOException e) {
            throw ofOneVisit(CodedException.writing(place.folder(), e));
        } catch (CodedException e) {
            throw ofOneVisit(e);
        }
    }

    @Override
    public Path reenter(String path, Cancellation cancellation) {
        WorktreeRecord record = place(path).record();
        if (record == null) {
            return enter(new Request(path, null, "HEAD", "", List.of(), false, List.of()), cancellation);
        }
        String ref = record.tip().isEmpty() ? record.base() : record.tip();
        return enter(new Request(path, null, ref, "", record.copy(), true, List.of()), cancellation);
    }

    @Override
    public void commit(String path, String message, Cancellation cancellation) {
        Place place = place(path);
        try {
            WorktreeRecord record = place.record();
            if (record == null || !Files.exists(place.folder())) {
                throw new CodedException(
                        ErrorCode.COMMAND_FAILED, "cannot commit: the worktree " + place.folder() + " is gone");
            }
            Git git = new Worktree(repository, place, record).inside().until(cancellation);
            if (!record.copied().isEmpty()) {
                git = git.setting("core.excludesFile=" + place.excludesFile());
            }
            new Committer(git, record).commit(log.secrets().mask(message));
        } catch (CodedException e) {
            throw ofOneVisit(e);
        }
    }

    /** A system failure would end the whole run, past any route or strategy. */
    private static CodedException ofOneVisit(CodedException failure) {
        return failure.isSystemFailure()
                ? new CodedException(ErrorCode.COMMAND_FAILED, failure.getMessage(), failure.hint(), failure)
                : failure;
    }

    @Override
    public String leave(String path, boolean succeeded) {
        Place place = place(path);
        leaving.accept(place.folder());
        try {
            WorktreeRecord record = place.record();
            if (record == null) {
                return "";
            }
            if (Files.exists(place.folder())) {
                return leave(place, record, succeeded);
            }
            if (record.tip().isEmpty()) {
                say(place, title(record) + " at " + place.folder() + " is gone. Its branch is " + record.branch());
            }
            return branchIfAny(record);
        } catch (CodedException e) {
            notices.warn("the worktree " + place.folder() + " is left as it is: " + e.getMessage());
            return "";
        }
    }

    private String leave(Place place, WorktreeRecord record, boolean succeeded) {
        Worktree worktree = new Worktree(repository, place, record);
        if (succeeded) {
            settleBranch(worktree, record);
        }
        Worktree.Removal removal = succeeded ? worktree.remove() : null;
        if (removal == null || removal.isKept()) {
            Git git = repository.git();
            String on = Worktree.isCheckout(git, place.folder())
                    ? git.in(place.folder()).branch()
                    : null;
            say(
                    place,
                    title(record) + " is kept at " + place.folder()
                            + (on == null ? "" : ", on the branch " + on)
                            + (removal == null ? "" : ", because " + removal.keptBecause()));
            return branchIfAny(record);
        }
        for (String branch : removal.branches()) {
            String text = (place.isRunsOwn() ? "The run's commits" : "The commits of " + record.path())
                    + " are on the branch " + branch;
            if (record.path().endsWith("]") && branch.equals(record.branch())) {
                log.detail(text);
            } else {
                say(place, text);
            }
        }
        if (place.isRunsOwn() && removal.branches().isEmpty()) {
            place.forget();
        }
        return removal.branches().contains(record.branch()) ? record.branch() : "";
    }

    /** The branch of a visit or item is what later steps are given, so it must have all of its commits. */
    private void settleBranch(Worktree worktree, WorktreeRecord record) {
        try {
            Git git = worktree.inside();
            if (!record.path().isEmpty()) {
                new Committer(git, record).adoptCommitsMadeElsewhere();
            }
            List<String> leaked = new CopiedFiles(git.directory(), record.copied()).committed(git, record.base());
            if (!leaked.isEmpty()) {
                notices.warn(Committer.leak(record, leaked));
            }
        } catch (CodedException e) {
            log.detail(e.getMessage()); // The removal meets the same fault, and tells of it.
        }
    }

    private String branchIfAny(WorktreeRecord record) {
        String tip = repository.git().tip(record.branch());
        return tip != null && record.owns(repository.git(), tip) ? record.branch() : "";
    }

    private static String title(WorktreeRecord record) {
        return record.path().isEmpty() ? "The worktree" : "The worktree of " + record.path();
    }

    private void say(Place place, String text) {
        if (place.isRunsOwn()) {
            log.message(text);
        } else {
            notices.aboutItem(text);
        }
    }

    private Place place(String path) {
        return Place.of(storage, runId, VisitPaths.withoutAttempts(path));
    }
}
