package dev.awf.internal.language.schema;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.SyntaxException;
import dev.awf.internal.language.template.Template;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads nodes by their {@link Shape}s. It reports every problem and carries on, leaving out what is wrong. */
public final class SchemaReader {
    private final String owner;
    private final Problems problems;
    private final boolean skipTemplates;
    private final boolean strict;

    /** {@code owner} is what messages call the thing being read, such as {@code state 'build'}. */
    public SchemaReader(String owner, Problems problems) {
        this(owner, problems, false, false);
    }

    /** With {@code skipTemplates}, a scalar that holds an action is left unread, to be checked once rendered. */
    SchemaReader(String owner, Problems problems, boolean skipTemplates, boolean strict) {
        this.owner = owner;
        this.problems = problems;
        this.skipTemplates = skipTemplates;
        this.strict = strict;
    }

    /** A copy of this reader for which, if {@code refuses}, an unknown key is an error. */
    public SchemaReader strict(boolean refuses) {
        return new SchemaReader(owner, problems, skipTemplates, refuses);
    }

    /** Reads a map with these keys. {@code at} is where a missing one is reported. */
    public Settings read(Node.Mapping map, List<Field> fields, Position at) {
        return group(map, fields, at, "");
    }

    private Settings group(Node.Mapping map, List<Field> fields, Position at, String prefix) {
        Map<String, Settings.Entry> entries = new LinkedHashMap<>();
        int known = 0;
        for (Field field : fields) {
            known += map.entries().containsKey(field.name()) ? 1 : 0;
            Node node = written(map, field, prefix);
            boolean noChoice = field.shape() instanceof Shape.Choice
                    && node instanceof Node.Scalar word
                    && word.text().isEmpty();
            if (node != null && !(noChoice && field.required())) {
                Object value = value(node, field.shapeIn(map), prefix + field.name());
                entries.put(field.name(), new Settings.Entry(value, node.position(), keyPosition(map, field, node)));
            } else if (field.required()) {
                problems.error(ErrorCode.MISSING_FIELD, at, owner + " needs '" + prefix + field.name() + "'", "");
            }
        }
        if (known < map.entries().size()) {
            reportUnknownKeys(map, fields, prefix);
        }
        return new Settings(entries, at);
    }

    private static Position keyPosition(Node.Mapping map, Field field, Node value) {
        Node.Entry entry = map.entries().get(field.name());
        return entry == null ? value.position() : entry.keyPosition();
    }

    /** The field's value under whichever of its names it was written. */
    private @Nullable Node written(Node.Mapping map, Field field, String prefix) {
        Node node = map.get(field.name());
        for (String alias : field.aliases()) {
            Node other = map.get(alias);
            if (node != null && other != null) {
                problems.error(
                        ErrorCode.INVALID_VALUE,
                        other.position(),
                        owner + " has both '" + prefix + field.name() + "' and its alias '" + alias + "'",
                        "keep one");
            }
            node = node != null ? node : other;
        }
        for (String oldName : field.oldNames()) {
            Node.Entry old = map.entries().get(oldName);
            if (old != null) {
                problems.warning(
                        ErrorCode.UNKNOWN_FIELD,
                        old.keyPosition(),
                        "'" + prefix + oldName + "' in " + owner + " is an old spelling",
                        "write '" + field.name() + "'");
                node = node != null ? node : map.get(oldName);
            }
        }
        return node;
    }

    private void reportUnknownKeys(Node.Mapping map, List<Field> fields, String prefix) {
        map.entries().forEach((key, entry) -> {
            boolean known = key.startsWith("x-")
                    || fields.stream()
                            .anyMatch(field -> field.name().equals(key)
                                    || field.aliases().contains(key)
                                    || field.oldNames().contains(key));
            if (!known) {
                problems.add(new Problem(
                        strict ? Problem.Level.ERROR : Problem.Level.WARNING,
                        ErrorCode.UNKNOWN_FIELD,
                        entry.keyPosition(),
                        "unknown key '" + prefix + key + "' in " + owner + (strict ? "" : " is ignored"),
                        whereItBelongs(key, fields)));
            }
        });
    }

    private static String whereItBelongs(String key, List<Field> fields) {
        for (Field field : fields) {
            if (field.shape() instanceof Shape.Group group
                    && group.fields().stream().anyMatch(inner -> inner.name().equals(key))) {
                return "it belongs under '" + field.name() + "'";
            }
        }
        List<String> names = fields.stream().map(Field::name).toList();
        // By its spelling, "steps" is nearest to "items".
        return Suggestions.didYouMean(key.equals("steps") && names.contains("body") ? "body" : key, names);
    }

    /** The value of one node; null if it is wrong. {@code key} is its path, for messages. */
    public @Nullable Object value(Node node, Shape shape, String key) {
        if (skipTemplates && node instanceof Node.Scalar scalar && scalar.text().contains("{{")) {
            return null;
        }
        if (shape == Shape.Simple.DATA) {
            return node;
        }
        if (shape == Shape.Simple.VALUE) {
            List<Template> templates = new ArrayList<>();
            return new TemplatedValue(node, tree(node, key, templates), templates);
        }
        if (shape instanceof Shape.Either either) {
            return value(node, node instanceof Node.Scalar ? either.scalar() : either.other(), key);
        }
        if (shape instanceof Shape.ListOf list && node instanceof Node.Mapping map && isKeyedByName(map, list.item())) {
            boolean ofMaps = list.item() instanceof Shape.Group;
            return wrong(
                    node,
                    key,
                    "a list",
                    "write each entry as - " + (ofMaps ? "name: " : "")
                            + map.entries().keySet().iterator().next());
        }
        if (shape instanceof Shape.ListOf list) {
            return list(node instanceof Node.Sequence sequence ? sequence.items() : List.of(node), list.item(), key);
        }
        if (shape instanceof Shape.Group group) {
            return node instanceof Node.Mapping map
                    ? strict(strict || group.strict())
                            .group(map, group.fields(), map.position(), key.isEmpty() ? "" : key + ".")
                    : wrong(node, key, "a map", "");
        }
        if (shape instanceof Shape.MapOf mapOf) {
            return node instanceof Node.Mapping map ? anyKeys(map, mapOf.value(), key) : wrong(node, key, "a map", "");
        }
        return scalar(node, shape, key);
    }

    /** Whether a map stands where a list of names, or of maps that each have a name, is wanted. */
    private static boolean isKeyedByName(Node.Mapping map, Shape item) {
        boolean named = item instanceof Shape.Group group
                && group.fields().get(0).name().equals("name")
                && group.fields().stream().noneMatch(field -> map.entries().containsKey(field.name()));
        return !map.entries().isEmpty()
                && (named
                        || (item == Shape.Simple.TEXT
                                && !map.position()
                                        .source()
                                        .line(map.position().line())
                                        .contains("{{")));
    }

    private List<Object> list(List<Node> nodes, Shape shape, String key) {
        List<Object> items = new ArrayList<>();
        for (Node node : nodes) {
            Object item = value(node, shape, key);
            if (item != null) {
                items.add(item);
            }
        }
        return items;
    }

    private Settings anyKeys(Node.Mapping map, Shape shape, String key) {
        List<Field> fields = map.entries().keySet().stream()
                .map(name -> Field.optional(name, shape))
                .toList();
        return group(map, fields, map.position(), key + ".");
    }

    private @Nullable Object tree(Node node, String key, List<Template> templates) {
        if (node instanceof Node.Sequence sequence) {
            return sequence.items().stream()
                    .map(item -> tree(item, key, templates))
                    .toList();
        }
        if (node instanceof Node.Mapping map) {
            Map<String, @Nullable Object> tree = new LinkedHashMap<>();
            map.entries().forEach((name, entry) -> tree.put(name, tree(entry.value(), key + "." + name, templates)));
            return tree;
        }
        if (node instanceof Node.Scalar text
                && text.text().contains("{{")
                && scalar(node, Shape.Simple.TEMPLATE, key) instanceof Template template) {
            templates.add(template);
            return template;
        }
        return node.data();
    }

    private @Nullable Object scalar(Node node, Shape shape, String key) {
        if (!(node instanceof Node.Scalar scalar)) {
            boolean bareAction = node.position()
                    .source()
                    .line(node.position().line())
                    .startsWith("{{", node.position().column() - 1);
            return wrong(node, key, Scalars.expectation(shape), bareAction ? "put a template in quotes" : "");
        }
        try {
            Object value = Scalars.read(scalar, shape);
            boolean noChoice = shape instanceof Shape.Choice && scalar.text().isEmpty();
            return value != null || noChoice
                    ? value
                    : wrong(node, key, Scalars.expectation(shape), Scalars.hint(scalar.text(), shape));
        } catch (SyntaxException e) {
            boolean template = scalar.text().contains("{{");
            problems.error(
                    template ? ErrorCode.BAD_TEMPLATE : ErrorCode.BAD_EXPRESSION,
                    scalar.position().within(scalar.text(), e.offset()),
                    "bad " + (template ? "template" : "expression") + " in '" + key + "' of " + owner + ": "
                            + e.getMessage(),
                    e.hint());
            return null;
        }
    }

    private @Nullable Object wrong(Node node, String key, String expectation, String hint) {
        problems.error(
                ErrorCode.INVALID_VALUE,
                node.position(),
                "'" + key + "' of " + owner + " must be " + expectation + ", not " + node.kind(),
                hint);
        return null;
    }
}
