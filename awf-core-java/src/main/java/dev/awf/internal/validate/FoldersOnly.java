package dev.awf.internal.validate;

import dev.awf.internal.project.WorkflowFiles;
import dev.awf.internal.template.Scope;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.EvaluationException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that is known before the run. */
public record FoldersOnly(WorkflowFiles files) implements Scope {
    /** Whether it is enough for this path. */
    public static boolean suffices(Template path) {
        return path.outline().references().stream().allMatch(read -> read.root().equals("awf"));
    }

    @Override
    public Map<String, @Nullable Object> templateRoot() {
        return Map.of("awf", files.folders());
    }

    @Override
    public Map<String, @Nullable Object> expressionRoot() {
        return templateRoot();
    }

    @Override
    public String readFile(String path) {
        throw new EvaluationException("not read before the run");
    }

    @Override
    public String folder(String kind, String rest) {
        return files.folder(kind, rest);
    }
}
