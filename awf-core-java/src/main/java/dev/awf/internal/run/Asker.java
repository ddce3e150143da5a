package dev.awf.internal.run;

import dev.awf.internal.journal.Question;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.Work;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a step's question to a person. */
public interface Asker {
    /** See {@link StepCall#ask}. */
    Question.@Nullable Answer ask(Work work, String prompt, List<String> options, Duration timeout);
}
