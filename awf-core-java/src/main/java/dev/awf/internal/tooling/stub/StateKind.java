package dev.awf.internal.tooling.stub;

import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.spi.StepCall;

/** The kinds of state that tests tell apart. */
public enum StateKind {
    /** A command or a script. */
    PROCESS,
    /** An agent or a classifier. */
    AGENT,
    APPROVAL,
    /** A task that only computes a value from the run's data. */
    COMPUTATION,
    /** An operation, a function, a plugin's step, or a task of any type that is not listed here. */
    OTHER_TASK,
    SIGNAL,
    TIMER,
    /** A loop, parallel, map, group or call. */
    ENCLOSING,
    TERMINAL;

    public static StateKind of(State state) {
        Action action = state.action();
        if (action instanceof Action.Task task) {
            return ofTask(task.type());
        }
        if (action instanceof Action.Wait wait) {
            return wait.signal() == null ? TIMER : SIGNAL;
        }
        return action instanceof Action.Terminal ? TERMINAL : ENCLOSING;
    }

    static StateKind of(StepCall call) {
        return of(call.work().workflow().state(call.work().state()));
    }

    public static StateKind ofTask(String type) {
        return switch (type) {
            case "step", "script", "go_script" -> PROCESS;
            case "agent", "classify" -> AGENT;
            case "approval" -> APPROVAL;
            case "transform", "branch", "switch", "session_init" -> COMPUTATION;
            default -> OTHER_TASK;
        };
    }
}
