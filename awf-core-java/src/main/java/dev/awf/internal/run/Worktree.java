package dev.awf.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.load.Loader;
import dev.awf.internal.output.PrivateFiles;
import dev.awf.internal.process.ChildProcess;
import dev.awf.internal.process.Command;
import dev.awf.internal.process.StartException;
import dev.awf.internal.project.Places;
import dev.awf.internal.value.Values;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The git worktree of a run with {@code workspace: worktree}. Nothing here commits or merges. */
final class Worktree {
    private final Places project;
    private final Path folder;
    private final Path baseFile;
    private final String branch;

    Worktree(Loader loader, String runId) {
        project = loader.catalog().places();
        folder = loader.storage().resolve("worktrees").resolve(runId);
        baseFile = folder.resolveSibling(runId + ".base");
        branch = "awf/" + runId;
    }

    /**
     * The commit that a new worktree starts from.
     *
     * @throws CodedException with {@code VALIDATION_FAILED} if there is none
     */
    String head() {
        String head = tryGit(project.workingDir(), "rev-parse", "--verify", "HEAD");
        if (head == null) {
            throw new CodedException(
                    ErrorCode.VALIDATION_FAILED,
                    "'workspace: worktree' needs git, and a repository with a commit at " + project.workingDir(),
                    "run it from inside one");
        }
        return head;
    }

    /** Makes the worktree unless an earlier part of the run has, and gives the places as its steps see them. */
    Places enter() {
        try {
            if (!Files.exists(folder)) {
                PrivateFiles.createFolder(requireNonNull(folder.getParent()));
                if (tip() == null) {
                    Files.writeString(baseFile, head());
                    git(project.workingDir(), "branch", branch, Files.readString(baseFile));
                }
                git(project.workingDir(), "worktree", "add", "--force", folder.toString(), branch);
            }
            return project.workingIn(
                    Files.createDirectories(folder.resolve(git(project.workingDir(), "rev-parse", "--show-prefix"))));
        } catch (IOException e) {
            throw CodedException.writing(folder, e);
        }
    }

    /** Removes what holds no work, and says where the rest is. */
    void leave(boolean succeeded, RunLog log) {
        if (!succeeded
                || !"".equals(tryGit(folder, "status", "--porcelain"))
                || tryGit(project.workingDir(), "worktree", "remove", folder.toString()) == null) {
            log.message("The worktree is kept at " + folder + ", on the branch " + branch);
            return;
        }
        try {
            if (!Files.readString(baseFile).equals(tip())
                    || tryGit(project.workingDir(), "branch", "-D", branch) == null) {
                log.message("The run's commits are on the branch " + branch);
            }
            Files.delete(baseFile);
        } catch (IOException e) {
            log.warn("the branch " + branch + " is kept: "
                    + CodedException.reading(baseFile, e).getMessage());
        }
    }

    private @Nullable String tip() {
        return tryGit(project.workingDir(), "rev-parse", "--verify", "refs/heads/" + branch);
    }

    private @Nullable String tryGit(Path directory, String... arguments) {
        try {
            return git(directory, arguments);
        } catch (CodedException refused) {
            return null;
        }
    }

    private String git(Path directory, String... arguments) {
        Path git = Command.find("git", project.environment(), directory);
        List<String> argv = new ArrayList<>(List.of(git == null ? "git" : git.toString()));
        Collections.addAll(argv, arguments);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        try {
            ChildProcess.Exit exit = ChildProcess.run(
                    new Command(argv, directory, project.environment(), Map.of()),
                    (bytes, length) -> out.write(bytes, 0, length),
                    (bytes, length) -> err.write(bytes, 0, length),
                    new Cancellation(),
                    group -> {});
            if (exit.code() == 0) {
                return Values.withoutTrailingBreaks(out.toString(UTF_8));
            }
            throw new CodedException(
                    ErrorCode.WRITE_FAILED,
                    "git " + arguments[0] + " failed: " + err.toString(UTF_8).strip());
        } catch (StartException e) {
            throw new CodedException(ErrorCode.WRITE_FAILED, "cannot run git: " + e.getMessage(), "", e);
        }
    }
}
