package dev.awf.internal.interpreter;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.language.template.RootNames;
import dev.awf.internal.language.template.Scope;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.TaskAttempt;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What an attempt can see of its run, as data that another machine can make a {@link Scope} of again. */
public final class ScopeSnapshot implements RunScope {
    private final Doc taken;
    private final WorkflowInstance instance;
    private final RunEnvironment runEnvironment;
    private final StateResults results;

    /** {@code taken} is what {@link #take} gave; all that it leaves out is read from these surroundings. */
    public ScopeSnapshot(Doc taken, Invocation invocation, RunEnvironment runEnvironment, EventCodec codec) {
        this.taken = taken;
        results = new StateResults(invocation.workflow(), null);
        this.runEnvironment = runEnvironment;
        Map<String, Object> inputs = new LinkedHashMap<>();
        taken.child("inputs").fields().forEach((name, value) -> inputs.put(name, requireNonNull(value)));
        instance = new WorkflowInstance(invocation, inputs);
        taken.child("states").fields().forEach((state, stored) -> {
            StepResult result = codec.result(Doc.of(stored));
            results.record(state, () -> result);
        });
    }

    /** Of the states' results, it has only the {@code wanted} ones. */
    public static Map<String, @Nullable Object> take(TaskAttempt work, Predicate<String> wanted) {
        Frame frame = (Frame) work.scope();
        Map<String, @Nullable Object> root = frame.expressionRoot();
        DocBuilder taken = new DocBuilder().put("states", states(frame, wanted));
        for (String name : List.of("inputs", "workflow", "loop", "error")) {
            taken.putIfAny(name, root.get(name));
        }
        return taken.build();
    }

    /** The queue that the work's state, or the nearest one around it, names; else empty. */
    public static String queue(TaskAttempt work) {
        return ((Frame) work.scope()).placement().queue();
    }

    /** See {@link TaskAttempt#inputs}. */
    public Map<String, String> inputVariables() {
        return instance.inputVariables;
    }

    @Override
    public WorkflowInstance instance() {
        return instance;
    }

    @Override
    public StateResults results() {
        return results;
    }

    @Override
    public RunEnvironment runEnvironment() {
        return runEnvironment;
    }

    @Override
    public @Nullable Object workflowField(String name) {
        return taken.child("workflow").get(name);
    }

    @Override
    public @Nullable Fields error() {
        return taken.has("error") ? new Fields(RootNames.ERROR, taken.child("error")::get) : null;
    }

    @Override
    public @Nullable Fields loop() {
        return loop(taken.get("loop"));
    }

    /** The stored form of the wanted states' latest results. */
    static Map<String, @Nullable Object> states(Frame frame, Predicate<String> wanted) {
        DocBuilder states = new DocBuilder();
        for (String state : frame.results().keySet()) {
            if (wanted.test(state)) {
                states.put(
                        state,
                        frame.host()
                                .codec()
                                .write(requireNonNull(frame.results().of(state))));
            }
        }
        return states.build();
    }

    static @Nullable Fields loop(@Nullable Object taken) {
        Doc round = Doc.of(taken);
        return taken == null
                ? null
                : new Fields(
                        RootNames.LOOP, field -> field.equals("Parent") ? loop(round.get(field)) : round.get(field));
    }
}
