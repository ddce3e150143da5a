package dev.awf.internal.tooling.editor;

import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.Shape;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The shapes of a value's parts, and shapes in words. */
final class Shapes {
    private Shapes() {}

    /** How a scalar is read where this shape is expected. */
    static Shape ofScalar(Shape shape) {
        if (shape instanceof Shape.ListOf list) {
            return ofScalar(list.item());
        }
        return shape instanceof Shape.Either either ? ofScalar(either.scalar()) : shape;
    }

    /** How a map is read where this shape is expected. */
    static Shape ofMap(Shape shape) {
        if (shape instanceof Shape.ListOf list) {
            return ofMap(list.item());
        }
        return shape instanceof Shape.Either either ? ofMap(either.other()) : shape;
    }

    static Shape ofItem(Shape shape) {
        if (shape instanceof Shape.Either either) {
            return ofItem(either.other());
        }
        return shape instanceof Shape.ListOf list ? list.item() : shape;
    }

    static boolean takesTemplate(Shape shape) {
        return shape instanceof Shape.Simple simple
                && switch (simple) {
                    case TEMPLATE, CONDITION, FORMULA, TIMEOUT, COUNT, VALUE -> true;
                    case TEXT, STATE, BOOLEAN, DURATION, SIZE, DATA -> false;
                };
    }

    /** Whether text with no template's braces is an expression. */
    static boolean takesExpression(Shape shape) {
        return shape == Shape.Simple.CONDITION || shape == Shape.Simple.FORMULA;
    }

    /** The keys that a map of this shape is known to take. */
    static List<Field> fields(Shape shape) {
        return ofMap(shape) instanceof Shape.Group group ? group.fields() : List.of();
    }

    static @Nullable Field field(Shape shape, String key) {
        for (Field field : fields(shape)) {
            if (field.name().equals(key)
                    || field.aliases().contains(key)
                    || field.oldNames().contains(key)) {
                return field;
            }
        }
        return null;
    }

    /** The shape under a key. With {@code siblings}, a shape that depends on them is chosen. */
    static Shape under(Shape shape, String key, @Nullable Syntax siblings) {
        Field field = field(shape, key);
        if (field != null) {
            return siblings != null
                            && field.chooser() != null
                            && Node.of(data(siblings, 2), Position.startOf(new Source("", "")))
                                    instanceof Node.Mapping written
                    ? field.shapeIn(written)
                    : field.shape();
        }
        if (ofMap(shape) instanceof Shape.MapOf map) {
            return map.value();
        }
        return shape == Shape.Simple.VALUE ? shape : Shape.Simple.DATA;
    }

    private static Object data(Syntax syntax, int levels) {
        if (syntax instanceof Syntax.Scalar scalar) {
            return scalar.text();
        }
        Map<String, Object> data = new LinkedHashMap<>();
        if (levels > 0) {
            syntax.entries().forEach(entry -> data.put(entry.key().text(), data(entry.value(), levels - 1)));
        }
        return data;
    }

    static String describe(Shape shape) {
        if (shape instanceof Shape.Simple simple) {
            return switch (simple) {
                case TEXT -> "text";
                case STATE -> "state";
                case TEMPLATE -> "template";
                case CONDITION -> "condition";
                case FORMULA -> "expression or template";
                case BOOLEAN -> "boolean";
                case DURATION, TIMEOUT -> "duration";
                case SIZE -> "size";
                case COUNT -> "number or template";
                case DATA, VALUE -> "any value";
            };
        }
        if (shape instanceof Shape.Choice choice) {
            return String.join(" | ", choice.words());
        }
        if (shape instanceof Shape.ListOf list) {
            return "list, each item: " + describe(list.item());
        }
        if (shape instanceof Shape.Either either) {
            return describe(either.scalar()) + ", or " + describe(either.other());
        }
        return shape instanceof Shape.Whole ? "whole number" : shape instanceof Shape.Decimal ? "number" : "map";
    }
}
