package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.language.model.Routes;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.WorkflowFiles;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.spi.StepCheck;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The validator's implementation of {@link StepCheck}, for one task state. */
record TaskCheck(
        State state,
        Settings settings,
        WorkflowModel workflow,
        WorkflowFiles files,
        Catalog catalog,
        ReferenceCheck references,
        Problems problems)
        implements StepCheck {

    @Override
    public void needs(String kind, String name) {
        references.needs(kind, name);
    }

    @Override
    public String owner() {
        return state.label();
    }

    @Override
    public @Nullable Template file(String key, Problem.Level ifMissing) {
        Template content = read(key, ifMissing, files::template);
        references.check(content, EvaluationPoint.inFileOf(state));
        return content;
    }

    @Override
    public @Nullable Source source(String key, Problem.Level ifMissing) {
        return read(key, ifMissing, files::source);
    }

    private <T> @Nullable T read(String key, Problem.Level ifMissing, Function<String, T> reader) {
        Template path = settings.template(key);
        if (path == null || !StaticContext.needsOnlyFolders(path)) {
            return null;
        }
        try {
            return reader.apply(path.render(new StaticContext(files, Map.of())));
        } catch (ProblemsException e) {
            // Not an error: an earlier step may rewrite the file.
            e.problems().forEach(found -> problems.lint(found.code(), found.position(), found.message(), found.hint()));
        } catch (CodedException e) {
            if (e.code() != ErrorCode.TEMPLATE_FAILED) {
                String message = "'" + key + "' of " + owner() + ": " + e.getMessage();
                String hint =
                        e.code() == ErrorCode.MISSING_FILE ? "a relative path starts beside the workflow" : e.hint();
                problems.add(new Problem(ifMissing, ErrorCode.FILE_NOT_FOUND, path.position(), message, hint));
            }
        }
        return null;
    }

    @Override
    public void verdicts(List<String> possible, Set<String> mayFail) {
        Routes routes = state.routes();
        routes.verdicts().keySet().forEach(verdict -> {
            if (!possible.contains(verdict) && !verdict.equals(Routes.DEFAULT)) {
                String message = owner() + " has a route for '" + verdict + "', which is never its verdict";
                problems.error(
                        ErrorCode.INVALID_TRANSITION,
                        settings.group("routes").keyPosition(verdict),
                        message,
                        Suggestions.nearestOrAll(verdict, possible));
            }
        });
        StateGraph graph = references.graph();
        boolean onlyCleansUp =
                graph.cleanUp().contains(state.name()) && !graph.routed().contains(state.name());
        if (graph.isMember(state.name())
                || onlyCleansUp
                || routes.onSuccess() != null
                || !routes.transitions().isEmpty()
                || routes.verdicts().containsKey(Routes.DEFAULT)) {
            return;
        }
        for (String verdict : possible) {
            if (!routes.verdicts().containsKey(verdict) && !mayFail.contains(verdict)) {
                String message = owner() + " has no route for the verdict '" + verdict + "'";
                problems.error(
                        ErrorCode.INVALID_TRANSITION,
                        state.position(),
                        message,
                        "add it to 'routes', or add a default or on_success");
            }
        }
    }
}
