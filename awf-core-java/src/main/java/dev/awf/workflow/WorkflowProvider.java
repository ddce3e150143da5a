package dev.awf.workflow;

import java.util.List;

/** Offers a jar's workflows to {@code awf}. List it in {@code META-INF/services/dev.awf.workflow.WorkflowProvider}. */
@FunctionalInterface
public interface WorkflowProvider {
    List<Workflow> workflows();
}
