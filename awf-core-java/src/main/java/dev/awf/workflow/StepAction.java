package dev.awf.workflow;

/** A {@link StepFunction} with no result. */
@FunctionalInterface
public interface StepAction {
    void run(StepContext step) throws Exception;
}
