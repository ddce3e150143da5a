package dev.awf.internal.runtime.local;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.journal.Journal;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.executor.RuntimeServices;
import dev.awf.internal.spi.MarkedSecrets;
import java.nio.file.Files;
import java.util.Map;

/**
 * What starting, continuing and cancelling a run have in common.
 *
 * @param loader reads workflows from the directory that the command was given in
 */
record LocalRunner(Journal journal, Loader loader, RuntimeServices services) {
    /** The same, but hiding the secrets of this workflow's webhooks, however its run was started. */
    LocalRunner forSteps(WorkflowModel workflow) {
        return workflow.triggers().isEmpty()
                ? this
                : new LocalRunner(journal, loader.without(workflow.webhookSecrets()), services);
    }

    /**
     * The same, with the workflows and the configuration of the project that a run started in.
     *
     * @throws CodedException if that folder is gone
     */
    LocalRunner inFolderOf(RunRecord run) {
        if (!Files.isDirectory(run.directory())) {
            throw new CodedException(
                    ErrorCode.MISSING_FILE, "the folder that the run started in is gone: " + run.directory());
        }
        return new LocalRunner(journal, loader.ofProject(run.directory()), services);
    }

    void maskMarked(WorkflowModel workflow, Map<String, Object> inputs, EventCodec codec) {
        new MarkedSecrets(workflow, loader.registry())
                .addTo(codec.spool().secrets(), inputs, loader.catalog().dirs().environment());
    }

    EventCodec codec(String id, RunInputs inputs) {
        Secrets secrets = new Secrets();
        inputs.addTo(secrets);
        secrets.addByName(loader.catalog().dirs().environment());
        return new EventCodec(journal.spool(id, secrets));
    }
}
