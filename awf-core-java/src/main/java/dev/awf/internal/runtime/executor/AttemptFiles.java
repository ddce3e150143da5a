package dev.awf.internal.runtime.executor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.git.SandboxedWork;
import dev.awf.internal.base.output.PrivateFiles;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Sandbox;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.steps.sandbox.Policies;
import dev.awf.internal.steps.sandbox.StepSandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One attempt's sandbox and temporary folder. Each is made at its first use. Safe for any thread. */
final class AttemptFiles {
    private final StepCall call;
    private final Directories dirs;
    private volatile @Nullable Sandbox sandbox;
    private volatile @Nullable Path temporaryFolder;

    /** {@code dirs} are those of the run, outside any worktree. */
    AttemptFiles(StepCall call, Directories dirs) {
        this.call = call;
        this.dirs = dirs;
    }

    synchronized Sandbox sandbox() {
        if (sandbox == null) {
            List<SandboxPolicy> layers = Policies.of(call.work(), call.catalog().config());
            if (!layers.isEmpty()) {
                SandboxedWork.mark(call.storage(), call.runId());
            }
            sandbox = layers.isEmpty() ? Sandbox.NONE : StepSandbox.of(call, layers, this::temporaryFolder);
        }
        return sandbox;
    }

    /** Ends the sandbox, and gives the attempt's result: a failure if its commits could not be taken out. */
    StepResult leaveSandbox(StepResult result) {
        try {
            if (sandbox instanceof StepSandbox confining) {
                sandbox = null;
                confining.finish();
            }
        } catch (CodedException e) {
            if (result.succeeded()) {
                return result.toBuilder()
                        .failed(Failure.of(e, call.work().state()))
                        .build();
            }
            call.warn(call.owner() + ": " + e.getMessage() + "; " + e.hint());
        }
        return result;
    }

    Path temporaryFile(String name, String content) {
        try {
            Path folder = sandbox().isolates() && sandbox() instanceof StepSandbox confining
                    ? confining.freshFolder()
                    : temporaryFolder();
            Path file = folder.resolve(name);
            PrivateFiles.createFile(file);
            return Files.write(file, content.getBytes(UTF_8));
        } catch (IOException e) {
            throw noTemporaryFile(e);
        }
    }

    private synchronized Path temporaryFolder() {
        try {
            if (temporaryFolder == null) {
                temporaryFolder = Files.createTempDirectory(
                        OrphanCleanup.temporaryRoot(dirs), OrphanCleanup.temporaryPrefix(call.runId()));
            }
            return temporaryFolder;
        } catch (IOException e) {
            throw noTemporaryFile(e);
        }
    }

    private CodedException noTemporaryFile(IOException cause) {
        return CodedException.writing("a temporary file in " + OrphanCleanup.temporaryRoot(dirs), cause);
    }

    void removeTemporaryFolder() {
        Path folder = temporaryFolder;
        if (folder != null && !PrivateFiles.delete(folder)) {
            call.warn("could not remove " + folder);
        }
    }
}
