package dev.awf.internal.run;

import dev.awf.internal.agent.AgentStep;
import dev.awf.internal.http.HttpOperation;
import dev.awf.internal.shell.ShellStep;
import dev.awf.internal.step.Registry;
import java.util.List;

/** The step types and operations that come with AWF. */
public final class BuiltIns {
    private BuiltIns() {}

    public static Registry registry() {
        return new Registry(List.of(new ShellStep(), new AgentStep()), List.of(new HttpOperation()));
    }
}
