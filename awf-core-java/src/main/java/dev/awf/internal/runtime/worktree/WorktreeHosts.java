package dev.awf.internal.runtime.worktree;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.PrivateFiles;
import dev.awf.internal.base.sql.Dialect;
import dev.awf.internal.base.sql.Schema;
import dev.awf.internal.base.sql.SideStores;
import dev.awf.internal.base.sql.SqlDatabase;
import dev.awf.internal.interpreter.Workspaces;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Which machine has each worktree that a run in PostgreSQL still needs. Any other would make it afresh, and go on
 * without the work in it. A machine is known by a random id in its storage folder, since hosts' names come and go.
 */
public final class WorktreeHosts implements SideStores.Store {
    private static final String FIRST = """
            CREATE TABLE worktree_hosts (
              run bigint NOT NULL REFERENCES runs (number) ON DELETE CASCADE, path text NOT NULL,
              machine text NOT NULL, host text NOT NULL, folder text NOT NULL, PRIMARY KEY (run, path));
            """;

    private static final String OF_RUN = "run = (SELECT number FROM runs WHERE id = ?)";

    private final SqlDatabase sql;

    private WorktreeHosts(SideStores stores) {
        sql = stores.open(new Schema("worktrees", List.of(), List.of(FIRST)));
    }

    private static SqlDatabase database(SideStores stores) {
        return stores.get(WorktreeHosts.class, WorktreeHosts::new).sql;
    }

    /** The same worktrees, each noted from when it is entered until it is left after a success. */
    public static Workspaces noting(Workspaces worktrees, SideStores stores, Path storage, String runId, String host) {
        return stores.dialect() == Dialect.POSTGRES ? new Noted(worktrees, stores, storage, runId, host) : worktrees;
    }

    /** Throws a {@link CodedException} with {@code RUN_CONFLICT} if the run needs a worktree that is not in this storage folder. */
    public static void requireHere(SideStores stores, Path storage, String runId, WorkflowModel workflow) {
        if (stores.dialect() != Dialect.POSTGRES || !mayHaveAny(workflow)) {
            return;
        }
        String where = database(stores)
                .first(
                        row -> row.getString(1) + " on " + row.getString(2),
                        "SELECT folder, host FROM worktree_hosts WHERE " + OF_RUN + " AND machine <> ? LIMIT 1",
                        runId,
                        machine(storage));
        if (where != null) {
            throw new CodedException(
                    ErrorCode.RUN_CONFLICT,
                    "run " + runId + " needs the worktree " + where + ", which this machine does not have",
                    "continue it there; if that storage folder is lost, cancel the run and start it again");
        }
    }

    /** Spares most runs a query each time that they wake. */
    private static boolean mayHaveAny(WorkflowModel workflow) {
        return workflow.workspace() != null
                || workflow.states().values().stream()
                        .map(State::action)
                        .anyMatch(action -> action.workspace() != null || action instanceof Action.Call);
    }

    /** The id is the target of a link, which is made whole or not at all. */
    private static String machine(Path storage) {
        Path link = storage.resolve("machine");
        try {
            if (!Files.isSymbolicLink(link)) {
                PrivateFiles.createFolder(storage);
                try {
                    Files.createSymbolicLink(link, Path.of(UUID.randomUUID().toString()));
                    PrivateFiles.syncFolders(storage, 0);
                } catch (FileAlreadyExistsException raced) {
                    // Another process has just given it its id.
                }
            }
            return Files.readSymbolicLink(link).toString();
        } catch (IOException e) {
            throw CodedException.writing(link, e);
        }
    }

    @Override
    public void close() {
        sql.close();
    }

    private record Noted(Workspaces worktrees, SideStores stores, Path storage, String runId, String host)
            implements Workspaces {
        @Override
        public String resolve(String ref, @Nullable Path enclosing) {
            return worktrees.resolve(ref, enclosing);
        }

        @Override
        public Path enter(Request request, Cancellation cancellation) {
            Path folder = worktrees.enter(request, cancellation);
            database(stores)
                    .execute(
                            "INSERT INTO worktree_hosts SELECT number, ?, ?, ?, ? FROM runs WHERE id = ?"
                                    + " ON CONFLICT DO NOTHING",
                            VisitPaths.withoutAttempts(request.path()),
                            machine(storage),
                            host,
                            folder.toString(),
                            runId);
            return folder;
        }

        @Override
        public Path reenter(String path, Cancellation cancellation) {
            return worktrees.reenter(path, cancellation);
        }

        @Override
        public void commit(String path, String message, Cancellation cancellation) {
            worktrees.commit(path, message, cancellation);
        }

        @Override
        public String leave(String path, boolean succeeded) {
            String branch = worktrees.leave(path, succeeded);
            if (succeeded) {
                database(stores)
                        .execute(
                                "DELETE FROM worktree_hosts WHERE " + OF_RUN + " AND path = ?",
                                runId,
                                VisitPaths.withoutAttempts(path));
            }
            return branch;
        }
    }
}
