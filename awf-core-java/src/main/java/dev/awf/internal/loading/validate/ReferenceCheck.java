package dev.awf.internal.loading.validate;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.model.StateGraph;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.RootNames;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.language.template.TextSegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Checks that each path that a template or condition reads exists, and has a value when it is evaluated. */
final class ReferenceCheck {
    private static final int PATH_ENDS = 4;
    private static final String LOGIC = "(?s).*(\\s(and|or|contains|startsWith|endsWith|matches)\\s|&&|\\|\\||==|!=).*";

    /** The inputs that the checked states read in their actions, not in their routes. */
    final Set<String> inputsRead = new HashSet<>();

    /** The external dependencies of the checked states, by kind. */
    final Map<String, Set<String>> needs = new TreeMap<>();

    private final WorkflowModel workflow;
    private final StateGraph graph;
    private final Problems problems;
    private final DeclaredNames states;
    private final DeclaredNames inputs;
    private @Nullable RunOrder order;

    ReferenceCheck(WorkflowModel workflow, StateGraph graph, Problems problems) {
        this.workflow = workflow;
        this.graph = graph;
        this.problems = problems;
        states = new DeclaredNames(workflow.states().keySet());
        inputs = DeclaredNames.ofInputs(workflow);
    }

    StateGraph graph() {
        return graph;
    }

    DeclaredNames inputs() {
        return inputs;
    }

    void needs(String kind, String name) {
        needs.computeIfAbsent(kind, first -> new TreeSet<>()).add(name);
    }

    /** Takes a template, an expression, a condition or dynamic data, or null for one that is absent. */
    void check(@Nullable Object part, EvaluationPoint point) {
        if (part instanceof Template template && !template.isLiteral()) {
            check(template.outline().references(), template::positionOf, point, false);
        } else if (part instanceof Expression expression) {
            check(expression.references(), Places.in(expression), point, true);
        } else if (part instanceof TemplatedValue templated) {
            templated.templates().forEach(template -> check(template, point));
        } else if (part instanceof Condition condition) {
            checkRule(condition, point);
            for (Object side : condition.parts()) {
                if (side instanceof Template template) {
                    check(template.outline().references(), template::positionOf, point, true);
                } else {
                    check(side, point);
                }
            }
        }
    }

    /** Checks a value whose templates can also read these roots, whose fields are unknown. */
    void check(Object part, EvaluationPoint point, Set<String> extraRoots) {
        if (part instanceof Template template && !extraRoots.isEmpty()) {
            List<Reference> references = new ArrayList<>(template.outline().references());
            references.removeIf(reference -> extraRoots.contains(reference.root()));
            check(references, template::positionOf, point, false);
        } else {
            check(part, point);
        }
    }

    /** A condition with braces is one comparison at most, so what looks like more logic in it is compared as text. */
    private void checkRule(Condition condition, EvaluationPoint point) {
        for (Object side : condition.parts()) {
            if (side instanceof Template template
                    && template.outline().spans().stream()
                            .anyMatch(span -> span.piece().kind() == TextSegment.Kind.CODE
                                    && span.piece().text().matches(LOGIC))) {
                problems.warning(
                        ErrorCode.BAD_EXPRESSION,
                        template.position(),
                        "a condition of " + point.label()
                                + " holds {{, so it is one comparison of texts, and its other operators are only words",
                        "write it without braces, as states.a.ExitCode == 0 and states.a.Output contains 'ok'");
            }
        }
    }

    /** With {@code tolerant}, a state that has not run is no fault. */
    private void check(List<Reference> references, Places places, EvaluationPoint point, boolean tolerant) {
        for (Reference reference : references) {
            if (reference.root().equals("inputs")
                    && reference.path().size() > 1
                    && point.phase() != EvaluationPoint.Phase.AFTER) {
                inputsRead.add(reference.path().get(1));
            }
            new Read(reference, places, point, tolerant || reference.guarded()).check();
        }
    }

    private RunOrder order() {
        if (order == null) {
            order = new RunOrder(workflow, graph);
        }
        return order;
    }

    private final class Read {
        final Reference reference;
        final List<String> path;
        final Places places;
        final EvaluationPoint point;
        final boolean guarded;

        Read(Reference reference, Places places, EvaluationPoint point, boolean guarded) {
            this.reference = reference;
            this.path = reference.path();
            this.places = places;
            this.point = point;
            this.guarded = guarded;
        }

        void check() {
            switch (isField(0, RootNames.NAMES) ? reference.root() : "") {
                case "inputs" -> isKnown(1, "input", inputs);
                case "states" -> state();
                case "env" -> path.stream().skip(1).limit(1).forEach(name -> needs("env", name));
                case "workflow" -> isField(1, RootNames.WORKFLOW);
                case "context" -> isField(1, RootNames.CONTEXT);
                case "awf" -> isField(1, RootNames.AWF);
                case "loop" -> loop();
                case "error" -> {
                    if (isField(1, RootNames.ERROR) && !order().seesError(point)) {
                        undefined(
                                "'error' exists only in the workflow_error hook and in 'finally'",
                                "read .states.NAME.Error");
                    }
                }
                default -> {}
            }
        }

        private void loop() {
            int index = 1;
            while (index < path.size() && Fields.normalize(path.get(index)).equals("parent")) {
                index++;
            }
            if (!isField(index, RootNames.LOOP) || guarded) {
                return;
            }
            if (!order().isInLoop(point)) {
                undefined("it runs in no loop", "");
            } else if (order().endsWorkflow(point)) {
                undefined("it also ends the workflow, outside any item", "give the items a terminal of their own");
            }
        }

        private void state() {
            if (path.size() < 2 || !isKnown(1, "state", states) || !isField(2, RootNames.STATE)) {
                return;
            }
            String name = path.get(1);
            if (!point.inOtherFile() && !order().mayHaveRun(name, point)) {
                // Asking whether a state has run, as in "states.x == nil", reads no field and is always fair.
                if (path.size() > 2 || !guarded) {
                    notRun(name);
                }
                return;
            }
            List<String> without = guarded ? List.of() : order().pathWithout(name, point);
            if (!without.isEmpty()) {
                problems.warning(
                        ErrorCode.MAYBE_NOT_RUN,
                        places.of(reference),
                        subject() + "the path " + shorten(without) + " does not run '" + name + "' first",
                        remedyForNotRun(name));
            }
        }

        /** A guard would only hide the mistake of a terminal that is reached both from a body and after it. */
        private String remedyForNotRun(String name) {
            String owner = order().bodySharingTerminal(point);
            return owner != null && (owner.equals(name) || order().isOnlyInItems(name))
                    ? "it ends both the body of '" + owner + "' and the workflow; give the body a terminal of its own"
                    : "wrap it in {{if .states." + name + "}}…{{end}}";
        }

        private void notRun(String name) {
            String map = order().mapHiding(name, point);
            if (map == null) {
                undefined("'" + name + "' cannot have run by then", "");
            } else {
                undefined(
                        "'" + name + "' runs in the items of '" + map + "', and can be read only there",
                        "hand it out as that map's 'result', and read .states." + map + ".Response.results");
            }
        }

        private boolean isField(int index, Fields.Names names) {
            if (index >= path.size() || names.find(path.get(index)) != null) {
                return true;
            }
            undefined(places.of(reference, index), "there is no '" + path.get(index) + "'", hint(index, names));
            return false;
        }

        private String hint(int index, Fields.Names names) {
            String name = path.get(index);
            String nearest = Suggestions.didYouMean(name.equalsIgnoreCase("stdout") ? "Output" : name, names.all());
            if (nearest.isEmpty() && index == 0) {
                return "a path starts with " + String.join(", ", names.all())
                        + "; text needs quotes in a condition, and a literal {{ is written {{\"{{\"}}";
            }
            return nearest.isEmpty() ? Suggestions.nearestOrAll(name, names.all()) : nearest;
        }

        private boolean isKnown(int index, String kind, DeclaredNames known) {
            if (index >= path.size() || known.contains(path.get(index))) {
                return true;
            }
            String name = path.get(index);
            String nearest = known.didYouMean(name);
            boolean hyphenated = known.hasHyphenAfter(name)
                    || (places.isExpression() && !reference.keys().get(index).quoted() && nearest.contains("-"));
            undefined(
                    places.of(reference, index),
                    "the " + kind + " '" + name + "' is not declared",
                    hyphenated
                            ? "in an expression, write a name with a hyphen as " + path.get(0) + "['a-b']"
                            : nearest);
            return false;
        }

        private void undefined(String why, String hint) {
            undefined(places.of(reference), why, hint);
        }

        /** Reports an undefined name, more leniently in a script or prompt file, which may serve several workflows. */
        private void undefined(Position at, String why, String hint) {
            if (!point.inOtherFile() || !guarded) {
                problems.add(new Problem(
                        point.inOtherFile() ? Problem.Level.WARNING : Problem.Level.LINT,
                        ErrorCode.UNDEFINED_REFERENCE,
                        at,
                        subject() + why,
                        hint));
            }
        }

        private String subject() {
            return point.label() + " reads " + reference + ", but ";
        }
    }

    private static String shorten(List<String> path) {
        return path.size() <= 2 * PATH_ENDS
                ? String.join(" -> ", path)
                : shorten(path.subList(0, PATH_ENDS)) + " -> … -> "
                        + shorten(path.subList(path.size() - PATH_ENDS, path.size()));
    }
}
