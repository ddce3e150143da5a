package dev.awf.workflow;

import org.jspecify.annotations.Nullable;

/**
 * The work of a code state. It may run on any thread, and for several runs at once.
 *
 * @param <T> its result
 */
@FunctionalInterface
public interface StepFunction<T extends @Nullable Object> {
    /** An exception is the attempt's failure. */
    T run(StepContext step) throws Exception;
}
