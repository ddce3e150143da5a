package dev.awf.internal.remote;

import dev.awf.internal.model.Action;
import dev.awf.internal.step.Registry;
import dev.awf.internal.step.StepType;
import dev.awf.internal.template.Outline;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.Fields;
import dev.awf.internal.value.Reference;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Which states' results an attempt may read, so that it need not be sent all of them. */
final class Reads {
    /** The types that read a run only through their own templates. */
    private static final Set<String> PLAIN = Set.of("step", "agent", "classify", "approval", "http", "db_query");

    private static final List<String> FILE_KEYS = List.of("script_file", "prompt_file");

    private Reads() {}

    /** Where it cannot be known, all are. */
    static Predicate<String> of(Action.Task task, Registry registry) {
        StepType type = registry.type(task.type());
        if (type == null || !PLAIN.contains(task.type()) || FILE_KEYS.stream().anyMatch(task.settings()::has)) {
            return state -> true;
        }
        Set<String> named = new HashSet<>();
        for (Object formula : task.settings().formulas(type.descriptor().fields())) {
            Outline outline = formula instanceof Template template ? template.outline() : null;
            if (outline == null || outline.readsRoot()) {
                return state -> true;
            }
            for (Reference read : outline.references()) {
                if (read.root().equals("states") && read.path().size() == 1) {
                    return state -> true;
                } else if (read.root().equals("states")) {
                    named.add(Fields.normalize(read.path().get(1)));
                }
            }
        }
        return state -> named.contains(Fields.normalize(state));
    }
}
