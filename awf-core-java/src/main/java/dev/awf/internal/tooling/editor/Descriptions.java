package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Scalars;
import dev.awf.internal.loading.describe.TypeHelp;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Types, keys, states and inputs in Markdown, for hover and completion. */
record Descriptions(Vocabulary vocabulary) {
    /** A type or an operation; empty if it is unknown. */
    String ofType(String name) {
        TypeHelp help = vocabulary.help(name);
        if (help == null) {
            return "";
        }
        Doc text = help.helpText();
        String keys = help.fields().stream()
                .map(field -> "- `" + field.name() + "`" + (field.required() ? " (required)" : "")
                        + (help.meaning(field).isEmpty() ? "" : ": " + help.meaning(field)))
                .collect(Collectors.joining("\n"));
        return paragraphs("**" + name + "**", text.text("description"), text.text("when_to_use"), keys);
    }

    String ofKey(Slot slot, Field field) {
        return paragraphs("**" + field.name() + "** (" + summary(field) + ")", vocabulary.meaning(slot, field));
    }

    static String summary(Field field) {
        return (field.required() ? "required; " : "") + Shapes.describe(field.shape());
    }

    String ofState(Draft.DeclaredState state) {
        TypeHelp help = vocabulary.helpOf(state);
        return paragraphs(
                "state **" + state.name().text() + "**" + (state.type().isEmpty() ? "" : " (" + state.type() + ")"),
                unindented(state.keys().text("description")),
                help == null ? "" : help.helpText().text("description"));
    }

    static String ofInput(Draft.DeclaredInput input) {
        Syntax keys = input.keys();
        String fallback = Boolean.TRUE.equals(Scalars.bool(keys.text("secret"))) ? "" : keys.text("default");
        return paragraphs(
                "input **" + input.name().text() + "** (" + summary(input) + ")",
                unindented(keys.text("description")),
                fallback.isEmpty() ? "" : "Default: `" + unindented(fallback) + "`");
    }

    static String summary(Draft.DeclaredInput input) {
        String type = input.keys().text("type");
        boolean required = Boolean.TRUE.equals(Scalars.bool(input.keys().text("required")));
        return (required ? "required; " : "") + (type.isEmpty() ? "any type" : type);
    }

    static String ofWorkflow(String name, Syntax workflow) {
        String inputs = Draft.inputsOf(workflow).stream()
                .map(input -> "- `" + input.name().text() + "` (" + summary(input) + ")")
                .collect(Collectors.joining("\n"));
        return paragraphs("workflow **" + name + "**", unindented(workflow.text("description")), inputs);
    }

    private static String unindented(String text) {
        return text.lines().map(String::strip).collect(Collectors.joining("\n"));
    }

    static String paragraphs(String... parts) {
        return Stream.of(parts).filter(part -> !part.isEmpty()).collect(Collectors.joining("\n\n"));
    }
}
