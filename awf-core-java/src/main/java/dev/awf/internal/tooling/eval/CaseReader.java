package dev.awf.internal.tooling.eval;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.source.YamlParser;
import dev.awf.internal.base.value.EvaluationException;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.language.project.Catalog;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** Reads a file of cases: JSON Lines, or a list in YAML or JSON. No error quotes a value, which may be a secret. */
public final class CaseReader {
    private static final List<String> KEYS = List.of("inputs", "expected");
    private static final String EXAMPLE = "a case is like {\"inputs\": {\"word\": \"cat\"}, \"expected\": \"noun\"}";

    private final Source source;
    private final List<EvalCase> cases = new ArrayList<>();
    private final CaseErrors caseErrors = new CaseErrors();

    private CaseReader(Source source) {
        this.source = source;
    }

    /**
     * The cases in a file, of which there is at least one.
     *
     * @throws CodedException if it is missing, or with {@code INVALID_FORMAT} and the lines that are wrong
     */
    public static List<EvalCase> read(Supplier<Source> file, YamlParser yaml) {
        try {
            return new CaseReader(file.get()).readAll(yaml);
        } catch (ProblemsException e) {
            throw e.as(ErrorCode.INVALID_FORMAT);
        }
    }

    static String place(Position position) {
        return position.source().name() + ":" + position.line();
    }

    private List<EvalCase> readAll(YamlParser yaml) {
        String name = source.name().toLowerCase(Locale.ROOT);
        String start = source.text().stripLeading();
        if (Catalog.isPath(name)) {
            readList(yaml.parse(source));
        } else if (start.startsWith("[") || (name.endsWith(".json") && !start.startsWith("{"))) {
            checkJsonList();
            // The YAML parser keeps each case's line. Valid JSON has tabs only between its tokens.
            readList(yaml.parse(new Source(source.name(), source.text().replace('\t', ' '))));
        } else if (start.startsWith("{") || name.endsWith(".jsonl") || name.endsWith(".ndjson")) {
            readLines();
        } else {
            readList(yaml.parse(source));
        }
        caseErrors.throwAny(ErrorCode.INVALID_FORMAT);
        if (cases.isEmpty()) {
            throw new CodedException(ErrorCode.INVALID_FORMAT, source.name() + " has no cases", EXAMPLE);
        }
        return cases;
    }

    /** As YAML, a slip such as {@code 1,200} would pass and mean something else. */
    private void checkJsonList() {
        try {
            Object unused = JsonReader.read(source.text());
        } catch (EvaluationException e) {
            throw new CodedException(
                    ErrorCode.INVALID_FORMAT,
                    source.name() + " is " + e.getMessage(),
                    "JSON allows no comments or trailing commas; a YAML file's name ends in .yaml",
                    e);
        }
    }

    private void readLines() {
        List<String> lines = source.text().lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            Position at = new Position(source, i + 1, 1);
            try {
                if (!lines.get(i).isBlank()) {
                    readCase(Node.of(JsonReader.read(lines.get(i)), at));
                }
            } catch (EvaluationException e) {
                String why = String.valueOf(e.getMessage()).replace("line 1, ", "");
                fault(at, "the line is " + why, "JSON Lines has one whole case on each line, and no comma after it");
            }
        }
    }

    private void readList(Node top) {
        if (top instanceof Node.Sequence list) {
            list.items().forEach(this::readCase);
        } else if (!(top instanceof Node.Null)) {
            fault(top.position(), "expected a list of cases, not " + kind(top), EXAMPLE);
        }
    }

    private void readCase(Node node) {
        if (!(node instanceof Node.Mapping map)) {
            fault(node.position(), "a case must be a map, not " + kind(node), EXAMPLE);
            return;
        }
        map.entries().forEach((key, entry) -> {
            if (!KEYS.contains(key)) {
                String nearest = Suggestions.didYouMean(key, KEYS);
                fault(entry.keyPosition(), "a case has no key '" + key + "'", nearest.isEmpty() ? EXAMPLE : nearest);
            }
        });
        Map<String, Node> inputs = new LinkedHashMap<>();
        Node written = map.get("inputs");
        if (written instanceof Node.Mapping values) {
            values.entries().forEach((name, entry) -> {
                if (!(entry.value() instanceof Node.Null)) {
                    inputs.put(name, entry.value());
                }
            });
        } else if (written != null) {
            fault(written.position(), "'inputs' must be a map, not " + kind(written), EXAMPLE);
        }
        Node.Entry expected = map.entries().get("expected");
        cases.add(new EvalCase(map.position(), inputs, expected == null ? null : expected.value()));
    }

    private static String kind(Node node) {
        return node instanceof Node.Scalar ? "a single value" : node.kind();
    }

    private void fault(Position at, String message, String hint) {
        caseErrors.add(place(at) + ": " + message, hint);
    }
}
