package dev.awf.internal.run;

import dev.awf.internal.history.Codec;
import dev.awf.internal.history.History;
import dev.awf.internal.history.RunLog;
import dev.awf.internal.model.WorkflowModel;

/** All that the interpreter starts from. */
record Ready(WorkflowModel workflow, RunLog.Inputs inputs, Codec codec, History history, boolean resumed) {}
