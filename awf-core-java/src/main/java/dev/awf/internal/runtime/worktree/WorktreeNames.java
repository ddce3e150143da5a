package dev.awf.internal.runtime.worktree;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.git.Git;
import dev.awf.internal.base.value.Digests;
import dev.awf.internal.base.value.Values;
import java.util.regex.Pattern;

/** The names of worktrees and their branches. */
final class WorktreeNames {
    static final String BRANCH_PREFIX = "awf/";

    private static final int MAX_READABLE = 60;
    private static final int HASH_CHARS = 10;

    /** No two such paths give one name, even where a file system ignores case. */
    private static final Pattern PLAIN = Pattern.compile("[a-z][a-z0-9_]*(/[a-z][a-z0-9_]*|\\[\\d+]|#\\d+)*");

    private WorktreeNames() {}

    /** For a folder or the end of a branch, such as {@code each-3}. It never starts with an underscore. */
    static String of(String path) {
        String readable = path.replace("]", "").replace('#', '.');
        if (path.length() <= MAX_READABLE && PLAIN.matcher(path).matches()) {
            return readable.replaceAll("[/\\[]", "-").replaceFirst("^saved-", "saved--");
        }
        readable = readable.replaceAll("[^A-Za-z0-9_]+", "-");
        readable = readable.substring(Math.max(0, readable.length() - MAX_READABLE))
                .replaceAll("^[-_]+|-+$", "");
        return (readable.isEmpty() ? "state" : readable) + "--"
                + Digests.sha256(path).substring(0, HASH_CHARS);
    }

    static String defaultBranch(String runId, String path) {
        boolean gitRefusesId = runId.contains("..") || runId.endsWith(".") || runId.endsWith(".lock");
        return BRANCH_PREFIX
                + (gitRefusesId ? runId.replace('.', '-') : runId)
                + (path.isEmpty() ? "" : "-" + of(path));
    }

    /** The name itself if no branch has it, else with a number. */
    static String free(Git git, String branch) {
        String name = branch;
        for (int number = 2; git.tip(name) != null; number++) {
            name = branch + "--" + number;
        }
        return name;
    }

    /** Refuses a name of the user's that no branch can have. */
    static void check(Git git, String branch) {
        if (branch.startsWith("-")
                || branch.equals("HEAD")
                || branch.equals("@")
                || branch.contains("\0")
                || !git.succeeds("check-ref-format", "refs/heads/" + branch)) {
            throw new CodedException(
                    ErrorCode.BAD_INPUT,
                    "git does not allow " + Values.describe(branch) + " as the name of a workspace's branch",
                    "leave out blanks, '..' and any of ~^:?*[\\");
        }
    }
}
