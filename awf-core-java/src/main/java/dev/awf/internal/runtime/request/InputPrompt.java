package dev.awf.internal.runtime.request;

import dev.awf.input.Input;
import dev.awf.internal.base.error.CodedException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A person who can be asked for the inputs that a run lacks. */
public interface InputPrompt {
    /**
     * Checked values for some of them; one that is left out has its default, or none.
     *
     * @throws CodedException with {@code INPUT_CANCELLED} if they give up
     */
    Map<String, Object> ask(List<Input> inputs, Path directory);
}
