package dev.awf.internal.tooling.preview;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.WorkflowFiles;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Scope;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.loading.validate.StaticContext;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Templates as a plan shows them: with the inputs filled in and the secrets masked. */
final class PlanText {
    private static final Pattern ACTION = Pattern.compile("(?s)\\{\\{.*?}}");

    private final WorkflowModel workflow;
    private final WorkflowFiles files;
    private final Secrets secrets;
    private final Scope scope;

    /** {@code inputs} are masked already. */
    PlanText(WorkflowModel workflow, Directories dirs, Map<String, @Nullable Object> inputs, Secrets secrets) {
        this.workflow = workflow;
        this.secrets = secrets;
        files = new WorkflowFiles(dirs, workflow.origin());
        scope = new StaticContext(files, inputs);
    }

    /** A prompt file's content, or only its path if the run has yet to name or write it. */
    String promptFrom(String path) {
        try {
            return shown(
                    files.template(Template.parse(path, workflow.position()).render(scope)));
        } catch (CodedException | SyntaxException notYetKnown) {
            return "(from " + path + ")";
        }
    }

    @Nullable
    Object shown(TemplatedValue data) {
        return Values.mapLeaves(data.tree(), leaf -> leaf instanceof Template template ? shown(template) : leaf);
    }

    /** Each action that reads only inputs has its value in place. Any other stays as written. */
    String shown(@Nullable Template template) {
        return template == null
                ? ""
                : secrets.mask(ACTION.matcher(template.text())
                        .replaceAll(action -> Matcher.quoteReplacement(valueOf(action.group()))));
    }

    private String valueOf(String action) {
        try {
            Template alone = Template.parse(action, workflow.position());
            List<Reference> reads = alone.outline().references();
            return !reads.isEmpty()
                            && reads.stream().allMatch(read -> read.root().equals("inputs"))
                    ? alone.render(scope)
                    : action;
        } catch (CodedException | SyntaxException partOfABlock) {
            return action;
        }
    }
}
