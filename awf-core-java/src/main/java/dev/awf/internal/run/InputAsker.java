package dev.awf.internal.run;

import dev.awf.input.Input;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.step.InputFacts;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A person who can be asked for the inputs that a run lacks. */
public interface InputAsker {
    /**
     * Checked values for some of them; one that is left out has its default, or none.
     *
     * @throws CodedException with {@code INPUT_CANCELLED} if they give up
     */
    Map<String, Object> ask(List<Input> inputs, InputFacts facts, Path directory);
}
