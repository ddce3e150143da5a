package dev.awf.internal.runtime.executor;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepType;
import org.jspecify.annotations.Nullable;

/** Takes the place of some states' work, as a test's stubs do. Hooks, retry, timeout and routes still apply. */
public interface StepStubs {
    StepStubs NONE = new StepStubs() {
        @Override
        public boolean replaces(String path) {
            return false;
        }

        @Override
        public StepResult attempt(StepCall call, @Nullable StepType type) {
            return requireNonNull(type).run(call);
        }
    };

    /** Whether the loop, parallel or call at this path is to be handed to {@link #attempt}. */
    boolean replaces(String path);

    /** Whether work that asks for a git worktree is done without one. */
    default boolean skipsWorktrees() {
        return false;
    }

    /** Every attempt passes through here. {@code type} is null for a loop, parallel or call. */
    StepResult attempt(StepCall call, @Nullable StepType type);
}
