package dev.awf.internal.steps.git;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.git.Git;
import dev.awf.internal.base.git.GitLock;
import dev.awf.internal.base.git.GitOperations;
import dev.awf.internal.base.git.GitPaths;
import dev.awf.internal.base.git.SandboxedWork;
import dev.awf.internal.base.process.ProcessGroups;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One attempt of {@code git.merge}: its branches, in order. */
final class MergeAttempt {
    private final StepCall call;
    private final boolean keep;
    private final List<String> merged = new ArrayList<>();
    private final Map<String, List<String>> conflicts = new LinkedHashMap<>();
    private final List<String> notDeleted = new ArrayList<>();
    private final List<String> givenUp = new ArrayList<>();

    MergeAttempt(StepCall call, boolean keep) {
        this.call = call;
        this.keep = keep;
    }

    StepResult run(List<String> given) {
        StepResult.Builder result = StepResult.builder();
        try {
            mergeAll(names(given));
            if (!conflicts.isEmpty()) {
                result.failed(call.failure(ErrorCode.OPERATION_FAILED, describeConflicts())
                        .withHint("each such branch stays: merge it by hand, or delete it to go on without it"));
            }
        } catch (CodedException e) {
            if (call.work().cancellation().isCancelled()) {
                result.cancelled();
            } else {
                ErrorCode code = e.code() == ErrorCode.BAD_INPUT ? e.code() : ErrorCode.OPERATION_FAILED;
                result.failed(call.failure(code, e.getMessage()).withHint(e.hint()));
            }
        }
        if (!notDeleted.isEmpty()) {
            call.warn(call.owner() + " has merged but not deleted branches that are checked out or have moved: "
                    + GitPaths.firstFew(notDeleted)
                    + ". What is uncommitted in their worktrees is not merged; a workspace commits only with 'commit'");
        }
        if (!givenUp.isEmpty()) {
            call.warn(call.owner() + " has passed over branches that it had left out, and that were since deleted: "
                    + GitPaths.firstFew(givenUp));
        }
        List<Object> listed = new ArrayList<>();
        conflicts.forEach((branch, files) -> listed.add(
                new DocBuilder().put("branch", branch).put("files", files).build()));
        return result.response(new DocBuilder()
                        .put("merged", merged)
                        .put("conflicts", listed)
                        .build())
                .build();
    }

    /** No branch has a blank or a bracket in its name, so a step's output can be given as it is. */
    private static Set<String> names(List<String> given) {
        Set<String> names = new LinkedHashSet<>();
        for (String text : given) {
            if (text.strip().startsWith("[") && JsonReader.readOr(text, null) instanceof List<?> list) {
                list.forEach(name -> names.add(Values.text(name)));
            } else {
                Collections.addAll(names, text.split("\\s+", -1));
            }
        }
        names.remove("");
        return names;
    }

    private void mergeAll(Set<String> branches) {
        Git git = atTop();
        Path gitFolder = git.path("--git-dir");
        MergedBranches earlier = new MergedBranches(git.path("--git-common-dir"));
        GitLock turn = GitLock.onMerging(gitFolder, git.cancellation());
        try (turn) {
            PendingMerge pending = new PendingMerge(git.until(new Cancellation()), gitFolder);
            pending.recover(call::warn);
            String target = requireReady(git, gitFolder);
            Map<String, String> commits = new LinkedHashMap<>();
            for (String branch : branches) {
                String commit = commitOf(git, branch, earlier);
                if (commit != null) {
                    commits.put(branch, commit);
                }
            }
            Merger merger = new Merger(git, pending);
            commits.forEach((branch, commit) -> {
                List<String> files = commit.isEmpty() ? List.of() : merger.merge(branch, commit);
                if (!files.isEmpty()) {
                    conflicts.put(branch, files);
                    if (git.tip(branch) != null) {
                        earlier.leaveOut(branch, commit);
                    }
                    return;
                }
                merged.add(branch);
                if (!keep && !branch.equals(target) && !earlier.delete(git, branch, commit)) {
                    notDeleted.add(branch);
                }
            });
        }
    }

    /** With the step's mark, by which a resume finds and ends a git that has outlived AWF. */
    private Git atTop() {
        Git git = Git.at(call.dirs().workingDir(), call.dirs().environment())
                .variable(ProcessGroups.MARK_VARIABLE, call.idempotencyKey())
                .until(call.work().cancellation());
        return SandboxedWork.guard(git.in(git.path("--show-toplevel")), call.storage(), call.runId());
    }

    /** Gives the branch that is merged into. */
    private static String requireReady(Git git, Path gitFolder) {
        if (!GitOperations.unfinished(gitFolder).isEmpty()) {
            throw refusal(git, "a merge, rebase or the like is under way there", "finish or abort it first");
        }
        String target = git.branch();
        if (target == null || git.commit("HEAD") == null) {
            throw refusal(git, "it is not on a branch with a commit", "check one out");
        }
        Set<String> changed = new TreeSet<>(git.entries("diff-index", "--cached", "--name-only", "-z", "HEAD", "--"));
        git.entries("status", "--porcelain", "-z", "--no-renames", "--untracked-files=no", "--ignore-submodules=all")
                .forEach(entry -> changed.add(entry.substring(3)));
        if (!changed.isEmpty()) {
            throw refusal(
                    git,
                    "it has uncommitted changes: " + GitPaths.firstFew(List.copyOf(changed)),
                    "commit or stash them first");
        }
        return target;
    }

    private static CodedException refusal(Git git, String why, String hint) {
        return new CodedException(
                ErrorCode.OPERATION_FAILED, "cannot merge into " + git.directory() + ": " + why, hint);
    }

    /**
     * Empty for a branch that AWF has merged and deleted, and whose commit git has since dropped. Null for one that AWF
     * left out, and that the user has deleted without merging it.
     */
    private @Nullable String commitOf(Git git, String branch, MergedBranches earlier) {
        String tip = git.tip(branch);
        if (tip != null) {
            return tip;
        }
        MergedBranches.Entry deleted = earlier.find(branch);
        if (deleted != null && deleted.leftOut() && !git.isAncestor(deleted.commit(), "HEAD")) {
            givenUp.add(branch + " (was " + deleted.commit() + ")");
            return null;
        }
        if (deleted != null) {
            return git.commit(deleted.commit()) == null ? "" : deleted.commit();
        }
        String remote =
                branch.contains("\0") ? null : git.attempt("show-ref", "--verify", "--hash", "refs/remotes/" + branch);
        if (remote == null) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT, "there is no branch " + Values.describe(branch) + ", so nothing was merged");
        }
        return remote;
    }

    private String describeConflicts() {
        List<String> each = new ArrayList<>();
        conflicts.forEach((branch, files) -> each.add(branch + " (" + GitPaths.firstFew(files) + ")"));
        return "merged " + merged.size() + " of " + (merged.size() + conflicts.size())
                + " branches; conflicts, or untracked files in the way: " + GitPaths.firstFew(each);
    }
}
