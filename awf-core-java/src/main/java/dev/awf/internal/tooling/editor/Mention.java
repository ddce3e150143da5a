package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Range;
import dev.awf.internal.base.value.Reference;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.CountExpression;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.language.template.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A place that names a state or an input. */
record Mention(Kind kind, String name, Range range, Form form) {
    /** What is named. */
    enum Kind {
        STATE,
        INPUT
    }

    /** How it is named. */
    enum Form {
        DECLARATION,
        /** After a dot in an expression, where a name can hold no hyphen. */
        EXPRESSION_FIELD,
        OTHER
    }

    /** All those of a buffer, in order. Templates and expressions count only if they and the YAML parse. */
    static List<Mention> all(Analysis analysis) {
        Draft draft = analysis.draft();
        List<Mention> all = new ArrayList<>();
        draft.states().forEach(state -> all.add(whole(Kind.STATE, state.name(), Form.DECLARATION, analysis)));
        draft.inputs().forEach(input -> all.add(whole(Kind.INPUT, input.name(), Form.DECLARATION, analysis)));
        NavigableMap<Integer, Node.Scalar> parsed = new TreeMap<>();
        collect(analysis.survey().tree(), parsed);
        for (Slot slot : draft.slots()) {
            Map.Entry<Integer, Node.Scalar> value =
                    parsed.ceilingEntry(slot.scalar().start());
            if (slot.namesState()) {
                all.add(whole(Kind.STATE, slot.scalar(), Form.OTHER, analysis));
            } else if (slot.isKey() && slot.path().equals("triggers/inputs")) {
                all.add(whole(Kind.INPUT, slot.scalar(), Form.OTHER, analysis));
            } else if (!slot.isKey()
                    && value != null
                    && value.getKey() < slot.scalar().end()) {
                all.addAll(within(value.getValue(), Shapes.ofScalar(slot.shape())));
            }
        }
        // An alias, or a path that goes on from a variable, finds the same place again.
        Map<Integer, Mention> byPlace = new TreeMap<>();
        all.stream()
                .filter(mention -> !mention.name().isEmpty())
                .forEach(mention -> byPlace.putIfAbsent(mention.range().start(), mention));
        return List.copyOf(byPlace.values());
    }

    private static Mention whole(Kind kind, Syntax.Scalar name, Form form, Analysis analysis) {
        return new Mention(kind, name.text(), analysis.range(name), form);
    }

    /** The scalars of a tree, by where their content starts. */
    private static void collect(@Nullable Node node, Map<Integer, Node.Scalar> scalars) {
        if (node instanceof Node.Scalar scalar) {
            scalars.put(scalar.position().content().start(), scalar);
        } else if (node instanceof Node.Sequence list) {
            list.items().forEach(item -> collect(item, scalars));
        } else if (node instanceof Node.Mapping map) {
            map.entries().values().forEach(entry -> collect(entry.value(), scalars));
        }
    }

    private static List<Mention> within(Node.Scalar value, Shape shape) {
        List<Mention> mentions = new ArrayList<>();
        for (Reference path : paths(value, shape)) {
            if (path.keys().size() > 1
                    && (path.root().equals("states") || path.root().equals("inputs"))) {
                Reference.Key key = path.keys().get(1);
                mentions.add(new Mention(
                        path.root().equals("states") ? Kind.STATE : Kind.INPUT,
                        key.name(),
                        value.position()
                                .within(value.text(), key.from(), key.to())
                                .range(),
                        key.quoted() || value.text().contains("{{") ? Form.OTHER : Form.EXPRESSION_FIELD));
            }
        }
        return mentions;
    }

    private static List<Reference> paths(Node.Scalar value, Shape shape) {
        try {
            if (Shapes.takesExpression(shape)) {
                return shape == Shape.Simple.FORMULA && value.text().contains("{{")
                        ? Template.parse(value.text(), value.position()).paths()
                        : Condition.parse(value.text(), value.position()).paths();
            }
            if (shape == Shape.Simple.COUNT) {
                return CountExpression.parse(value.text(), value.position()).paths();
            }
            return Shapes.takesTemplate(shape)
                    ? Template.parse(value.text(), value.position()).paths()
                    : List.of();
        } catch (SyntaxException reportedByTheValidator) {
            return List.of();
        }
    }
}
