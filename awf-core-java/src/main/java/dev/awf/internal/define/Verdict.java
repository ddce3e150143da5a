package dev.awf.internal.define;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.load.Loader;
import dev.awf.internal.model.Origin;
import dev.awf.internal.project.Catalog;
import dev.awf.internal.project.Definition;
import dev.awf.internal.project.Places;
import dev.awf.internal.run.BuiltIns;
import dev.awf.internal.source.Problem;
import dev.awf.internal.source.Problems;
import dev.awf.internal.source.YamlParser;
import dev.awf.internal.validate.Complaints;
import java.util.List;
import java.util.Set;

/**
 * What validation says of a workflow that a program holds.
 *
 * @param refusals the problems that keep it from being built
 */
public record Verdict(List<Problem> refusals) {
    /** In YAML these only warn, for the sake of existing files. In code each can only be a mistake. */
    private static final Set<ErrorCode> STRICT = Set.of(
            ErrorCode.UNDEFINED_REFERENCE,
            ErrorCode.UNREACHABLE_STATE,
            ErrorCode.MAYBE_NOT_RUN,
            ErrorCode.UNKNOWN_FIELD,
            ErrorCode.INVALID_TRANSITION);

    /** For a workflow from builders, which have {@code found} some problems already. */
    public static Verdict ofBuilt(Definition workflow, Problems found) {
        for (Problem problem : validate(workflow)) {
            if (problem.level() == Problem.Level.ERROR || STRICT.contains(problem.code())) {
                found.error(problem.code(), problem.position(), problem.message(), hint(problem));
            }
        }
        return new Verdict(found.inOrder());
    }

    /** For a workflow from YAML text. */
    public static Verdict ofParsed(Definition workflow) {
        return new Verdict(Problem.errors(validate(workflow)));
    }

    /** Operations and called files are checked later, by whatever is to run it. */
    private static List<Problem> validate(Definition workflow) {
        Places places = Places.ofProcess();
        Catalog catalog = new Catalog(places, YamlParser.installed()).with(workflow);
        return new Loader(catalog, BuiltIns.incomplete(), places.project())
                .load(Origin.inCode(workflow.name()))
                .problems();
    }

    /** Advice on YAML is no use here. */
    private static String hint(Problem problem) {
        return switch (problem.code()) {
            case MAYBE_NOT_RUN -> "give the reference a fallback with orElse(…)";
            case INVALID_TRANSITION ->
                problem.message().endsWith(Complaints.NO_TERMINAL)
                        ? "add one with success()"
                        : problem.message().endsWith(Complaints.NO_ROUTE)
                                ? "lead on from it with then(…)"
                                : problem.hint();
            default ->
                problem.message().endsWith(Complaints.NO_INITIAL)
                        ? "call start(…) with the first state"
                        : problem.hint();
        };
    }
}
