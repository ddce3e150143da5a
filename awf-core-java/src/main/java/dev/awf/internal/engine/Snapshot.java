package dev.awf.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.history.Codec;
import dev.awf.internal.step.Invocation;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.Work;
import dev.awf.internal.template.Roots;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.DocBuilder;
import dev.awf.internal.value.Fields;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What an attempt can see of its run, as data that another machine can make a {@link Scope} of again. */
public final class Snapshot implements RunScope {
    private final Doc taken;
    private final Instance instance;
    private final Surroundings surroundings;
    private final Results results;

    /** {@code taken} is what {@link #take} gave; all that it leaves out is read from these surroundings. */
    public Snapshot(Doc taken, Invocation invocation, Surroundings surroundings, Codec codec) {
        this.taken = taken;
        results = new Results(invocation.workflow(), null);
        this.surroundings = surroundings;
        Map<String, Object> inputs = new LinkedHashMap<>();
        taken.child("inputs").fields().forEach((name, value) -> inputs.put(name, requireNonNull(value)));
        instance = new Instance(invocation, inputs, List.of());
        taken.child("states").fields().forEach((state, stored) -> {
            StepResult result = codec.result(Doc.of(stored));
            results.record(state, () -> result);
        });
    }

    /** Of the states' results, it has only the {@code wanted} ones. */
    public static Map<String, @Nullable Object> take(Work work, Predicate<String> wanted) {
        Frame frame = (Frame) work.scope();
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
        Map<String, @Nullable Object> root = frame.expressionRoot();
        DocBuilder taken = new DocBuilder().put("states", states.build());
        for (String name : List.of("inputs", "workflow", "loop", "error")) {
            taken.putIfAny(name, root.get(name));
        }
        return taken.build();
    }

    /** The queue that the work's state, or the nearest one around it, names; else empty. */
    public static String queue(Work work) {
        return ((Frame) work.scope()).queue();
    }

    /** See {@link Work#inputs}. */
    public Map<String, String> inputVariables() {
        return instance.inputVariables;
    }

    @Override
    public Instance instance() {
        return instance;
    }

    @Override
    public Results results() {
        return results;
    }

    @Override
    public Surroundings surroundings() {
        return surroundings;
    }

    @Override
    public @Nullable Object workflowField(String name) {
        return taken.child("workflow").get(name);
    }

    @Override
    public @Nullable Fields error() {
        return taken.has("error") ? new Fields(Roots.ERROR, taken.child("error")::get) : null;
    }

    @Override
    public @Nullable Fields loop() {
        return loop(taken.get("loop"));
    }

    private static @Nullable Fields loop(@Nullable Object taken) {
        Doc round = Doc.of(taken);
        return taken == null
                ? null
                : new Fields(Roots.LOOP, field -> field.equals("Parent") ? loop(round.get(field)) : round.get(field));
    }
}
