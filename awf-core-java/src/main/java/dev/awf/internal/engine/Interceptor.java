package dev.awf.internal.engine;

import dev.awf.internal.step.Outcome;
import java.util.function.Function;

/** One concern, for every kind of state and wherever it runs. */
interface Interceptor {
    Outcome intercept(Step step, Function<Step, Outcome> next);
}
