package dev.awf.internal.validate;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.model.State;
import dev.awf.internal.model.WorkflowModel;
import org.jspecify.annotations.Nullable;

/**
 * When in a run a template or condition is evaluated: in one phase of a state, or at one moment of the workflow.
 *
 * @param inOtherFile whether it is a script or prompt file, which other workflows may share
 */
record Site(@Nullable State state, Phase phase, WorkflowModel.@Nullable Moment moment, boolean inOtherFile) {
    enum Phase {
        BEFORE,
        /** Around one of the state's own rounds. */
        ROUND,
        AFTER
    }

    static Site before(State state) {
        return new Site(state, Phase.BEFORE, null, false);
    }

    static Site inFileOf(State state) {
        return new Site(state, Phase.BEFORE, null, true);
    }

    static Site inRound(State state) {
        return new Site(state, Phase.ROUND, null, false);
    }

    static Site after(State state) {
        return new Site(state, Phase.AFTER, null, false);
    }

    static Site at(WorkflowModel.Moment moment) {
        return new Site(null, Phase.BEFORE, moment, false);
    }

    String label() {
        return state != null
                ? state.label()
                : moment == WorkflowModel.Moment.END
                        ? "the workflow's end"
                        : requireNonNull(moment).key();
    }
}
