package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Fields;
import dev.awf.internal.language.expr.Expression;
import dev.awf.internal.language.template.RootNames;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.loading.describe.TypeHelp;
import dev.awf.internal.spi.StepType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** The names that can follow a path in a template or an expression. */
record Members(Analysis analysis, Draft draft) {
    private static final Map<String, Fields.Names> FIXED = Map.of(
            "workflow", RootNames.WORKFLOW,
            "context", RootNames.CONTEXT,
            "awf", RootNames.AWF,
            "loop", RootNames.LOOP,
            "error", RootNames.ERROR);

    /** A name, before it is given a place. */
    record Member(String name, Completion.Kind kind, String detail, String help) {}

    List<Member> of(OpenPath path, Slot slot) {
        List<String> parents = path.parents();
        if (parents.isEmpty()) {
            return roots(path.form(), slot);
        }
        String root = Fields.normalize(parents.get(0));
        List<String> rest = parents.subList(1, parents.size());
        if (root.equals("states") && !rest.isEmpty()) {
            return ofState(rest.get(0), rest.subList(1, rest.size()));
        }
        if (!rest.stream().allMatch(name -> root.equals("loop") && name.equalsIgnoreCase("parent"))) {
            return List.of();
        }
        return switch (root) {
            case "states" -> states();
            case "inputs" -> inputs(draft.inputs());
            case "env" ->
                draft.root().items("env").stream()
                        .filter(Syntax.Scalar.class::isInstance)
                        .map(name -> new Member(((Syntax.Scalar) name).text(), Completion.Kind.FIELD, "", ""))
                        .toList();
            default -> FIXED.containsKey(root) ? fields(FIXED.get(root).all(), "of " + root) : List.of();
        };
    }

    List<Member> states() {
        Descriptions descriptions = new Descriptions(analysis.vocabulary());
        return draft.states().stream()
                .map(state -> new Member(
                        state.name().text(), Completion.Kind.STATE, state.type(), descriptions.ofState(state)))
                .toList();
    }

    static List<Member> inputs(List<Draft.DeclaredInput> inputs) {
        return inputs.stream()
                .map(input -> new Member(
                        input.name().text(),
                        Completion.Kind.INPUT,
                        Descriptions.summary(input),
                        Descriptions.ofInput(input)))
                .toList();
    }

    private List<Member> roots(OpenPath.Form form, Slot slot) {
        List<String> roots = new ArrayList<>(
                slot.path().startsWith("triggers/") ? List.of("body", "headers") : RootNames.NAMES.all());
        Draft.DeclaredState state = slot.state();
        StepType type = state == null ? null : analysis.loader().registry().type(state.type());
        if (type != null) {
            roots.addAll(type.extraRoots(slot.path().substring(slot.path().lastIndexOf('/') + 1)));
        }
        List<Member> all = new ArrayList<>(fields(roots, "roots"));
        if (form != OpenPath.Form.TEMPLATE_FIELD) {
            new TreeSet<>(form == OpenPath.Form.TEMPLATE_WORD ? Template.functions() : Expression.functions())
                    .forEach(name -> all.add(new Member(name, Completion.Kind.FUNCTION, "function", "")));
        }
        return all;
    }

    private List<Member> ofState(String name, List<String> rest) {
        if (rest.isEmpty()) {
            return fields(RootNames.STATE.all(), "of a state");
        }
        Draft.DeclaredState state = draft.state(name);
        if (state == null || rest.size() > 1 || !Fields.normalize(rest.get(0)).equals("response")) {
            return List.of();
        }
        List<Member> outputs = new ArrayList<>();
        TypeHelp help = analysis.vocabulary().helpOf(state);
        Doc described = help == null ? Doc.of(null) : help.helpText().child("output");
        for (String key : described.fields().keySet()) {
            // A name in capitals stands for any.
            if (!key.equals(key.toUpperCase(Locale.ROOT))) {
                outputs.add(new Member(key, Completion.Kind.FIELD, "", described.text(key)));
            }
        }
        Path callee = new Links(analysis).calleeOf(state);
        for (Syntax output :
                TolerantYaml.read(callee == null ? "" : analysis.textOf(callee)).items("outputs")) {
            outputs.add(new Member(output.text("name"), Completion.Kind.FIELD, "", output.text("description")));
        }
        return outputs;
    }

    private List<Member> fields(List<String> names, String section) {
        return names.stream()
                .map(name -> new Member(
                        name, Completion.Kind.FIELD, "", analysis.vocabulary().meaning(section, name)))
                .toList();
    }
}
