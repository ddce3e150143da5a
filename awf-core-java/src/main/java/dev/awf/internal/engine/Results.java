package dev.awf.internal.engine;

import dev.awf.internal.step.StepResult;
import java.util.AbstractMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The latest result of each state: the {@code .states} of templates. Each branch of a parallel writes to a layer of
 * its own, so that what it sees never depends on the timing of the others.
 */
final class Results extends AbstractMap<String, @Nullable Object> {
    private final @Nullable Results below;
    /** A replayed result is decoded only if something reads it. */
    private final Map<String, Supplier<StepResult>> latest = new HashMap<>();

    Results(@Nullable Results below) {
        this.below = below;
    }

    void record(String state, Supplier<StepResult> result) {
        latest.put(state, result);
    }

    void absorb(Results layer) {
        latest.putAll(layer.latest);
    }

    @Nullable
    StepResult of(Object state) {
        Supplier<StepResult> own = latest.get(state);
        return own != null ? own.get() : below == null ? null : below.of(state);
    }

    @Override
    public boolean containsKey(Object state) {
        return latest.containsKey(state) || (below != null && below.containsKey(state));
    }

    @Override
    public @Nullable Object get(Object state) {
        StepResult result = of(state);
        return result == null ? null : result.fields();
    }

    @Override
    public Set<String> keySet() {
        Set<String> states = below == null ? new TreeSet<>() : below.keySet();
        states.addAll(latest.keySet());
        return states;
    }

    @Override
    public Set<Map.Entry<String, @Nullable Object>> entrySet() {
        Map<String, @Nullable Object> all = new TreeMap<>();
        keySet().forEach(state -> all.put(state, get(state)));
        return all.entrySet();
    }
}
