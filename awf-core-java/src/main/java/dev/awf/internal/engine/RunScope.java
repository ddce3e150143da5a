package dev.awf.internal.engine;

import dev.awf.internal.project.FileView;
import dev.awf.internal.template.Roots;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.Fields;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a state sees, whether on the machine that interprets its run or on another. */
interface RunScope extends Scope {
    Instance instance();

    Results results();

    Surroundings surroundings();

    /** A field of {@code .workflow}. */
    @Nullable
    Object workflowField(String name);

    @Nullable
    Fields loop();

    @Nullable
    Fields error();

    @Override
    default Map<String, @Nullable Object> templateRoot() {
        return root(instance().templateInputs);
    }

    @Override
    default Map<String, @Nullable Object> expressionRoot() {
        return root(instance().inputs);
    }

    private Fields root(Map<String, Object> inputs) {
        return new Fields(Roots.NAMES, name -> switch (name) {
            case "inputs" -> inputs;
            case "states" -> results();
            case "env" -> surroundings().environment();
            case "workflow" -> new Fields(Roots.WORKFLOW, this::workflowField);
            case "context" -> surroundings().context();
            case "awf" -> files().folders();
            case "loop" -> loop();
            case "error" -> error();
            default -> throw new IllegalArgumentException(name);
        });
    }

    @Override
    default String readFile(String path) {
        return files().readFile(path);
    }

    @Override
    default String folder(String kind, String rest) {
        return files().folder(kind, rest);
    }

    private FileView files() {
        return surroundings().files(instance().workflow.origin());
    }
}
