package dev.awf.internal.steps.tool;

import dev.awf.internal.base.process.ProcessGroups;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.steps.shell.ProcessEnvironment;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;

/** Marks the processes of an agent's call and of its tools, so that none outlives the call. */
public final class AgentProcesses {
    private AgentProcesses() {}

    /** The state's {@code dir}, else the working folder. */
    public static Path folder(StepCall call) {
        return ProcessEnvironment.directory(call);
    }

    /** With the state's {@code env}. */
    public static Map<String, String> environment(StepCall call) {
        Map<String, String> environment =
                ProcessEnvironment.of(call, call.environment()).environment();
        environment.put(ProcessGroups.AGENT_CALL_VARIABLE, call.idempotencyKey());
        return environment;
    }

    /** For one command of a tool, whose timeout must spare the agent's other commands. */
    public static Map<String, String> environmentApart(StepCall call) {
        return ProcessGroups.apart(environment(call));
    }

    public static void endAll(StepCall call) {
        ProcessGroups.endLeftovers(Map.of(), Set.of(ProcessGroups.AGENT_CALL_VARIABLE + "=" + call.idempotencyKey()));
    }
}
