package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.base.source.Range;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.spi.Registry;
import dev.awf.internal.steps.plugin.Plugins;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Places what the validator finds in a buffer. */
record Diagnostics(Analysis analysis) {
    private static final String JARS_NOT_LOADED =
            ", unless it is in the project's jars, which are loaded only with the setting loadJars";

    List<Diagnostic> all() {
        if (analysis.isWorkflow()) {
            return placed(ofWorkflow());
        }
        return analysis.isProjectYaml() ? placed(ofOtherYaml()) : List.of();
    }

    private List<Problem> ofWorkflow() {
        Loader.Survey survey = analysis.survey();
        Loader.Result result = new Loader.Result(
                Problem.errors(survey.problems()).isEmpty() ? survey.workflow() : null,
                survey.problems(),
                survey.hints());
        if (analysis.project().startsPlugins()) {
            result = analysis.loader().withValidators(result, Plugins.VALIDATOR_TIMEOUT);
        }
        List<Problem> problems = new ArrayList<>(allowingForJars(result.problems()));
        problems.addAll(result.hints());
        problems.addAll(configErrors());
        return problems;
    }

    /** A problem that a jar which is not loaded could mend becomes a hint that says so. */
    private List<Problem> allowingForJars(List<Problem> problems) {
        Registry lenient = analysis.project().lenient();
        if (lenient == null || problems.isEmpty()) {
            return problems;
        }
        Loader loader = analysis.loader();
        Set<String> certain = new Loader(loader.catalog(), lenient, loader.storage())
                .survey(analysis.origin()).problems().stream()
                        .map(Problem::summary)
                        .collect(Collectors.toSet());
        Set<String> found =
                analysis.survey().problems().stream().map(Problem::summary).collect(Collectors.toSet());
        return problems.stream()
                .map(problem -> (found.contains(problem.summary()) && !certain.contains(problem.summary()))
                                || isMissingCallee(problem)
                        ? new Problem(
                                Problem.Level.HINT,
                                problem.code(),
                                problem.position(),
                                problem.message() + JARS_NOT_LOADED,
                                problem.fix() == null ? "" : problem.hint())
                        : problem)
                .toList();
    }

    private boolean isMissingCallee(Problem problem) {
        Slot slot = problem.code() == ErrorCode.FILE_NOT_FOUND && isHere(problem)
                ? analysis.draft().slotAt(problem.position().content().start())
                : null;
        return slot != null && slot.isInStateAt("workflow");
    }

    /** Of the configuration, all that loading it finds. Of any other file, only what is not YAML. */
    private List<Problem> ofOtherYaml() {
        try {
            Node unused = analysis.loader().catalog().yaml().parse(analysis.source());
        } catch (ProblemsException e) {
            return e.problems();
        }
        if (!analysis.file().equals(analysis.dirs().project().resolve("config.yaml"))) {
            return List.of();
        }
        List<Problem> problems = new ArrayList<>(configErrors());
        analysis.loader().catalog().config().warnings().stream()
                .filter(this::isHere)
                .forEach(problems::add);
        return problems;
    }

    private List<Problem> configErrors() {
        CodedException error = analysis.configError();
        if (error == null) {
            return List.of();
        }
        Position start = Position.startOf(analysis.source());
        return error.getCause() instanceof ProblemsException cause
                ? cause.problems()
                : List.of(new Problem(Problem.Level.ERROR, error.code(), start, error.getMessage(), error.hint()));
    }

    private boolean isHere(Problem problem) {
        return problem.position().source().name().equals(analysis.source().name());
    }

    /** A problem in another file is shown at the value that names that file, or else at the start of the buffer. */
    private List<Diagnostic> placed(List<Problem> problems) {
        Map<Path, Slot> links = problems.stream().allMatch(this::isHere) ? Map.of() : new Links(analysis).all();
        List<Diagnostic> placed = new ArrayList<>();
        for (Problem problem : problems) {
            if (isHere(problem)) {
                placed.add(new Diagnostic(problem.range(), problem, null));
            } else {
                Path file =
                        analysis.dirs().path(problem.position().source().name()).normalize();
                Slot link = links.get(file);
                Range at = link == null ? new Range(analysis.source(), 0, 0) : analysis.range(link.scalar());
                placed.add(new Diagnostic(at, problem, new Location(file, problem.range())));
            }
        }
        return placed;
    }
}
