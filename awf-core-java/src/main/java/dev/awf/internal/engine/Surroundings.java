package dev.awf.internal.engine;

import dev.awf.internal.model.Origin;
import dev.awf.internal.model.WorkflowModel;
import dev.awf.internal.project.WorkflowFiles;
import dev.awf.internal.value.Fields;
import java.util.Map;

/** What a run can read of the world. */
public interface Surroundings {
    Map<String, String> environment();

    /** The {@code .context} of templates. */
    Fields context();

    WorkflowFiles files(Origin origin);

    /**
     * The workflow that a call names.
     *
     * @throws CodedException if there is none
     */
    Origin find(String name, Origin caller);

    /**
     * Reads and validates a sub-workflow.
     *
     * @throws CodedException if it is missing or invalid
     */
    WorkflowModel load(Origin origin);

    /**
     * The checked and converted inputs of a sub-workflow.
     *
     * @throws InputValidationException if they are refused
     */
    Map<String, Object> checkInputs(WorkflowModel workflow, Map<String, Object> given);
}
