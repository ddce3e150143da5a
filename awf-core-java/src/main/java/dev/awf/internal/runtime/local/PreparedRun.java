package dev.awf.internal.runtime.local;

import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.runtime.executor.PinnedWorkflows;

/** All that the interpreter starts from. */
record PreparedRun(
        WorkflowModel workflow,
        PinnedWorkflows pins,
        RunInputs inputs,
        EventCodec codec,
        History history,
        boolean resumed) {}
