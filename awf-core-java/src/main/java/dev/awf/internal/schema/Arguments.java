package dev.awf.internal.schema;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.source.Node;
import dev.awf.internal.source.Position;
import dev.awf.internal.source.Problem;
import dev.awf.internal.source.Problems;
import dev.awf.internal.template.Scope;
import dev.awf.internal.value.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An operation's inputs or an agent's options: values that may be templates, and so have their shape only once
 * rendered. The same reader checks the literal ones before the run and all of them during it.
 */
public record Arguments(String owner, String key, List<Field> fields) {
    /** Reports what is known to be wrong before the run, and gives the values that are literal. */
    public Settings check(Settings step, Problems problems) {
        Dynamic written = step.get(key, Dynamic.class);
        Node node = written != null ? written.node() : new Node.Mapping(Map.of(), step.position(key));
        Shape shape = new Shape.Group(fields);
        return new SchemaReader(owner, problems, true).value(conform(node, shape), shape, key)
                        instanceof Settings literal
                ? literal
                : Settings.empty(node.position());
    }

    /**
     * Renders and converts the values.
     *
     * @throws CodedException with {@code BAD_INPUT} if one does not have its shape
     */
    public Settings resolve(Settings step, Scope scope, Problems problems) {
        Dynamic written = step.get(key, Dynamic.class);
        return read(written == null ? Map.of() : written.evaluate(scope), step.position(key), problems);
    }

    /** As {@link #resolve}, for values that are not templates. */
    public Settings read(@Nullable Object values, Position at, Problems problems) {
        Shape shape = new Shape.Group(fields);
        Node node = Node.of(values, at);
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
