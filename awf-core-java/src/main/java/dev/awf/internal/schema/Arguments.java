package dev.awf.internal.schema;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.Problem;
import dev.awf.internal.source.Problems;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * An operation's inputs or an agent's options: values that may be templates, and so have their shape only once
 * rendered. The same reader checks the literal ones before the run and all of them during it.
 */
public record Arguments(String owner, String key, List<Field> fields) {
    /** Reports what is known to be wrong before the run. */
    public void check(Settings step, Problems problems) {
        Dynamic written = step.get(key, Dynamic.class);
        Node node = written != null ? written.node() : new Node.Mapping(Map.of(), step.position(key));
        Shape shape = new Shape.Group(fields);
        new SchemaReader(owner, problems, true).value(conform(node, shape), shape, key);
    }

    /**
     * Renders and converts the values.
     *
     * @throws CodedException with {@code BAD_INPUT} if one does not have its shape
     */
    public Settings resolve(Settings step, Scope scope, Problems problems) {
        Dynamic written = step.get(key, Dynamic.class);
        Shape shape = new Shape.Group(fields);
        Node node = Node.of(written == null ? Map.of() : written.evaluate(scope), step.position(key));
        Object settings = new SchemaReader(owner, problems).value(conform(node, shape), shape, key);
        for (Problem problem : problems.inOrder()) {
            if (problem.level() == Problem.Level.ERROR) {
                throw new CodedException(ErrorCode.BAD_INPUT, problem.message(), problem.hint());
            }
        }
        return (Settings) requireNonNull(settings);
    }

    

    /** A list or map becomes JSON where text is wanted. Empty text, as an unset input gives, is no other value. */
    private static Node conform(Node node, Shape shape) {
        if (shape == Shape.Simple.TEXT) {
            boolean nested = node instanceof Node.Sequence || node instanceof Node.Mapping;
            return nested ? new Node.Scalar(Json.sorted(node.data()), false, node.position()) : node;
        }
        if (node instanceof Node.Mapping map && shape instanceof Shape.Group group) {
            Map<String, Node.Entry> entries = new LinkedHashMap<>(map.entries());
            for (Field field : group.fields()) {
                entries.computeIfPresent(
                        field.name(),
                        (name, entry) -> new Node.Entry(entry.keyPosition(), conform(entry.value(), field.shape())));
            }
            return new Node.Mapping(entries, map.position());
        }
        return node instanceof Node.Scalar scalar && scalar.text().isEmpty() ? new Node.Null(node.position()) : node;
    }
}
