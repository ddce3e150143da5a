package dev.awf.internal.loading.validate;

import dev.awf.input.Input;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.language.model.WorkflowModel;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The names of a workflow's states, or of its inputs, and the hints for a name that is not among them. Each hint compares
 * the name with them all, so only the first {@link #MAX_HINTS} different names get one.
 */
final class DeclaredNames {
    private static final int MAX_HINTS = 100;

    private final Set<String> names;
    private final Map<String, String> hints = new HashMap<>();
    private @Nullable NavigableSet<String> sorted;

    DeclaredNames(Set<String> names) {
        this.names = names;
    }

    static DeclaredNames ofInputs(WorkflowModel workflow) {
        Set<String> names = new LinkedHashSet<>();
        for (Input input : workflow.inputs()) {
            names.add(input.name());
        }
        return new DeclaredNames(names);
    }

    boolean contains(String name) {
        return names.contains(name);
    }

    /** Whether a declared name is this one, then a hyphen, then more. */
    boolean hasHyphenAfter(String name) {
        if (sorted == null) {
            sorted = new TreeSet<>(names);
        }
        String next = sorted.ceiling(name + "-");
        return next != null && next.startsWith(name + "-");
    }

    String didYouMean(String name) {
        return hints.size() < MAX_HINTS
                ? hints.computeIfAbsent(name, first -> Suggestions.didYouMean(name, names))
                : hints.getOrDefault(name, "");
    }
}
