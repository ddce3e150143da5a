package dev.awf.internal.runtime.executor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.SandboxPolicy;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A workflow and those that it calls by a fixed name, at any depth. Each is loaded once. */
final class Callees {
    private final Loader loader;
    private final List<WorkflowModel> all = new ArrayList<>();

    /** By the identity of their origin; null for one that is invalid. */
    private final Map<Object, @Nullable WorkflowModel> loaded = new HashMap<>();

    Callees(WorkflowModel workflow, Loader loader) {
        this.loader = loader;
        all.add(workflow);
        for (int i = 0; i < all.size(); i++) {
            WorkflowModel caller = all.get(i);
            for (State state : caller.states().values()) {
                WorkflowModel unused = calledBy(state, caller);
            }
        }
    }

    /** Null if the state is no call, or its workflow cannot be known before the run. */
    @Nullable
    WorkflowModel calledBy(State state, WorkflowModel caller) {
        if (!(state.action() instanceof Action.Call call && call.workflow().isLiteral())) {
            return null;
        }
        try {
            Origin origin = loader.catalog().find(call.workflow().text().strip(), caller.origin());
            if (!loaded.containsKey(origin.identity())) {
                WorkflowModel callee = loader.load(origin).workflow();
                loaded.put(origin.identity(), callee);
                if (callee != null) {
                    all.add(callee);
                }
            }
            return loaded.get(origin.identity());
        } catch (CodedException stillToBeWritten) {
            return null;
        }
    }

    /** A called workflow's own {@code workspace} is ignored, so only those of states count. */
    boolean anyStateHasWorkspace() {
        for (WorkflowModel workflow : all) {
            for (State state : workflow.states().values()) {
                if (state.action().workspace() != null) {
                    return true;
                }
            }
        }
        return false;
    }

    boolean anyMentionsSandbox() {
        for (WorkflowModel workflow : all) {
            if (workflow.settings().has(SandboxPolicy.KEY)) {
                return true;
            }
            for (State state : workflow.states().values()) {
                if (state.sandbox() != null) {
                    return true;
                }
            }
        }
        return false;
    }
}
