package dev.awf.internal.tooling.stub;

import dev.awf.internal.spi.StepCall;
import dev.awf.internal.steps.agent.CallRecording;
import dev.awf.internal.steps.agent.Providers;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a test does with the states that have no stub, and with hooks and worktrees. */
public sealed interface Unstubbed {
    /** Whether a state that has no stub does its real work. Otherwise the run ends there, and the test fails. */
    boolean mayRun(StepCall call);

    /** The names of the visits that do their real work whatever they are, unless a more specific name has a stub. */
    default Set<String> real() {
        return Set.of();
    }

    /**
     * Everything runs but an agent that would reach a provider which the test has not given.
     *
     * @param recording answers all agents, if there is one
     */
    record RunsMost(@Nullable CallRecording recording, Set<String> providers) implements Unstubbed {
        @Override
        public boolean mayRun(StepCall call) {
            return recording != null
                    || StateKind.of(call) != StateKind.AGENT
                    || (!providers.isEmpty() && providers.containsAll(Providers.namedBy(call)));
        }
    }

    /**
     * Only computations run, and the states with these names. Hooks' commands and worktrees are skipped, and nobody
     * answers an approval.
     */
    record RunsOnly(Set<String> real) implements Unstubbed {
        @Override
        public boolean mayRun(StepCall call) {
            return StateKind.of(call) == StateKind.COMPUTATION;
        }
    }
}
