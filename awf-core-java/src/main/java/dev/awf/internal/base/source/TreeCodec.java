package dev.awf.internal.base.source;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Converts workflow trees to and from data. Positions and source files are kept, so a worker's error messages point to
 * the same line.
 */
public final class TreeCodec {
    private final List<Source> sources = new ArrayList<>();

    public TreeCodec() {}

    /** For reading what was written along with these {@link #sources}. */
    public TreeCodec(List<Doc> written) {
        written.forEach(source -> sources.add(new Source(source.text("name"), source.text("text"))));
    }

    public List<Object> sources() {
        return sources.stream()
                .<Object>map(source -> new DocBuilder()
                        .put("name", source.name())
                        .put("text", source.text())
                        .build())
                .toList();
    }

    public int write(Source source) {
        for (int i = 0; i < sources.size(); i++) {
            if (sources.get(i).name().equals(source.name())
                    && sources.get(i).text().equals(source.text())) {
                return i;
            }
        }
        sources.add(source);
        return sources.size() - 1;
    }

    public Source source(int number) {
        return sources.get(number);
    }

    /** Of a function only the name is written, which is read back as a {@link Node.AbsentFunction}. */
    public Map<String, @Nullable Object> write(Node node) {
        DocBuilder data = new DocBuilder().put("at", write(node.position()));
        if (node instanceof Node.Scalar scalar) {
            data.put(scalar.plain() ? "plain" : "text", scalar.text());
        } else if (node instanceof Node.Code code && code.function() instanceof Node.Function function) {
            data.put("function", function.name());
        } else if (node instanceof Node.Sequence sequence) {
            data.put("list", sequence.items().stream().map(this::write).toList());
        } else if (node instanceof Node.Mapping mapping) {
            DocBuilder entries = new DocBuilder();
            mapping.entries().forEach((key, entry) -> {
                Map<String, @Nullable Object> value = write(entry.value());
                value.put("key", write(entry.keyPosition()));
                entries.put(key, value);
            });
            data.put("map", entries.build());
        }
        return data.build();
    }

    public Node node(Doc data) {
        Position at = position(data.get("at"));
        if (data.has("plain") || data.has("text")) {
            String text = data.text(data.has("plain") ? "plain" : "text");
            return new Node.Scalar(text, data.has("plain"), at.holding(text));
        }
        if (data.has("function")) {
            return new Node.Code(new Node.AbsentFunction(data.text("function")), at);
        }
        if (data.has("list")) {
            return new Node.Sequence(
                    data.children("list").stream().map(this::node).toList(), at);
        }
        Map<String, Node.Entry> entries = new LinkedHashMap<>();
        data.child("map")
                .fields()
                .forEach((key, value) -> entries.put(
                        key, new Node.Entry(position(Doc.of(value).get("key")).holding(key), node(Doc.of(value)))));
        return data.has("map") ? new Node.Mapping(entries, at) : new Node.Null(at);
    }

    private List<Integer> write(Position position) {
        return List.of(write(position.source()), position.line(), position.column());
    }

    private Position position(@Nullable Object data) {
        List<@Nullable Object> parts = Values.list(data);
        return new Position(
                source(Values.requireInt(parts.get(0))),
                Values.requireInt(parts.get(1)),
                Values.requireInt(parts.get(2)));
    }

    /** As {@link #sources}, but without their text, which only makes the columns in messages exact. */
    public List<Object> sourceNames() {
        return sources.stream()
                .<Object>map(source -> Map.of("name", source.name()))
                .toList();
    }
}
