package dev.awf.internal.tooling.test;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Suggestions;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Regex;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.SchemaReader;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.tooling.stub.StubResult;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one case. It reports every problem and carries on, leaving out what is wrong. */
final class TestCaseReader {
    private static final Shape ANY_MAP = new Shape.MapOf(Shape.Simple.DATA);
    private static final Shape NAMES = new Shape.ListOf(Shape.Simple.STATE);

    private static final List<Field> CASE = List.of(
            Field.required("name", Shape.Simple.TEXT),
            Field.optional("inputs", ANY_MAP),
            Field.optional("env", new Shape.MapOf(Shape.Simple.TEXT)),
            Field.optional("stubs", ANY_MAP),
            Field.optional("real", NAMES),
            Field.required(
                    "expect",
                    Shape.Group.of(
                            Field.optional("status", Shape.Choice.among(RunStatus.values())),
                            Field.optional("path", NAMES),
                            Field.optional("visits", new Shape.MapOf(Shape.Whole.atLeast(0))),
                            Field.optional("requests", ANY_MAP),
                            Field.optional("result", Shape.Simple.DATA),
                            Field.optional("error_code", Shape.Simple.TEXT))));

    private static final Shape STUB = Shape.Group.of(
            Field.optional("output", Shape.Simple.TEXT),
            Field.optional("json", Shape.Simple.DATA),
            Field.optional("exit_code", new Shape.Whole(Failure.UNFINISHED, Integer.MAX_VALUE)),
            Field.optional("error", Shape.Simple.TEXT),
            Field.optional("error_code", Shape.Simple.TEXT),
            Field.optional("verdict", Shape.Simple.TEXT),
            Field.optional("comment", Shape.Simple.TEXT),
            Field.optional("by", Shape.Simple.TEXT),
            Field.optional("data", ANY_MAP),
            Field.optional("takes", Shape.Simple.DURATION));

    private static final Shape TEXT_MATCH = Shape.Group.of(
            Field.optional("equals", Shape.Simple.TEXT),
            Field.optional("contains", new Shape.ListOf(Shape.Simple.TEXT)),
            Field.optional("matches", Shape.Simple.TEXT));

    private final Node.Mapping written;
    private final Problems problems;
    private final String owner;
    private final SchemaReader reader;

    TestCaseReader(Node.Mapping written, Problems problems) {
        this.written = written;
        this.problems = problems;
        owner = written.text("name").isEmpty() ? "a case" : "case '" + written.text("name") + "'";
        reader = new SchemaReader(owner, problems).strict(true);
    }

    TestCase read() {
        Settings all = reader.read(written, CASE, written.position());
        Map<String, Located<List<TestCase.WrittenStub>>> stubs = new LinkedHashMap<>();
        entries(written.get("stubs"))
                .forEach((name, entry) -> stubs.put(name, new Located<>(stubs(name, entry), entry.keyPosition())));
        return new TestCase(
                all.text("name"),
                written.position(),
                entries(written.get("inputs")),
                env(all.group("env")),
                stubs,
                names(all, "real"),
                expectations(all.group("expect"), written.get("expect")));
    }

    private Map<String, String> env(Settings given) {
        refuseBlanks(entries(written.get("env")), "env", Set.of());
        Map<String, String> env = new HashMap<>();
        for (String name : given.keys()) {
            if (!Values.isVariableName(name)) {
                wrong(given.position(name), "env." + name, "cannot be a variable", "use letters, digits and '_'");
            }
            env.put(name, given.text(name));
        }
        return env;
    }

    static Map<String, Node.Entry> entries(@Nullable Node node) {
        return node instanceof Node.Mapping map ? map.entries() : Map.of();
    }

    private static List<Located<String>> names(Settings settings, String key) {
        return settings.list(key, StateRef.class).stream()
                .map(state -> new Located<>(state.name(), state.position()))
                .toList();
    }

    private List<TestCase.WrittenStub> stubs(String name, Node.Entry entry) {
        String key = "stubs." + name;
        List<Node> nodes = entry.value() instanceof Node.Sequence list ? list.items() : List.of(entry.value());
        if (nodes.isEmpty() || nodes.stream().anyMatch(Node.Null.class::isInstance)) {
            wrong(entry.keyPosition(), key, "lacks a stub", "write {} for a success with no output");
            return List.of();
        }
        return nodes.stream().map(node -> stub(node, key)).toList();
    }

    private TestCase.WrittenStub stub(Node node, String key) {
        if (node instanceof Node.Scalar scalar) {
            return new TestCase.WrittenStub(StubResult.success(scalar.text(), scalar.text()), Map.of());
        }
        Settings stub = group(node, STUB, key);
        Map<String, Node.Entry> entries = entries(node);
        refuseBlanks(entries, key, Set.of("json"));
        Node.Entry json = entries.get("json");
        Object data = json == null ? null : json.value().data();
        String spokenKey = stub.has("output") ? "output" : "verdict";
        boolean onlyJson = json != null && !stub.has(spokenKey);
        String output = !onlyJson ? stub.text(spokenKey) : data instanceof String text ? text : Json.write(data);
        Map<String, @Nullable Object> response = new LinkedHashMap<>(Values.map(onlyJson ? null : data));
        Stream.of("verdict", "comment", "by").filter(stub::has).forEach(each -> response.put(each, stub.text(each)));
        Node.Entry extra = entries.get("data");
        Map<String, Position> keys = new LinkedHashMap<>();
        entries.forEach((name, entry) -> keys.put(name, entry.keyPosition()));
        return new TestCase.WrittenStub(
                new StubResult(
                        output,
                        json == null ? output : Json.write(data),
                        stub.text("error"),
                        fault(stub, key),
                        stub.get("takes", Duration.class, Duration.ZERO),
                        response,
                        Values.map(extra == null ? null : extra.value().data())),
                keys);
    }

    /** Beside an exit code alone, {@code error} is what a command has written to stderr. Else it is the message too. */
    private StubResult.@Nullable Fault fault(Settings stub, String key) {
        int exitCode = stub.integer("exit_code", stub.has("error") || stub.has("error_code") ? 1 : 0);
        if (exitCode == 0 && stub.has("error_code")) {
            wrong(stub.position("error_code"), key, "has an error code, but its exit code is 0", "keep one");
        }
        boolean isMessage = stub.has("error") && (stub.has("error_code") || !stub.has("exit_code"));
        return exitCode == 0
                ? null
                : new StubResult.Fault(exitCode, isMessage ? stub.text("error") : null, errorCode(stub, key));
    }

    private @Nullable ErrorCode errorCode(Settings settings, String key) {
        String id = settings.get("error_code", String.class);
        if (id != null && !ErrorCode.of(id).id().equals(id)) {
            List<String> known =
                    Stream.of(ErrorCode.values()).map(ErrorCode::id).toList();
            String what = "is not one of AWF's codes: " + Values.describe(id);
            wrong(settings.position("error_code"), key + ".error_code", what, Suggestions.didYouMean(id, known));
        }
        return id == null ? null : ErrorCode.of(id);
    }

    private Expectations expectations(Settings expect, @Nullable Node node) {
        Map<String, Node.Entry> entries = entries(node);
        refuseBlanks(entries, "expect", Set.of());
        Map<String, Located<Integer>> visits = new LinkedHashMap<>();
        Map<String, Located<TextMatch>> requests = new LinkedHashMap<>();
        if (node instanceof Node.Mapping map) {
            refuseBlanks(entries(map.get("visits")), "expect.visits", Set.of());
            entries(map.get("visits"))
                    .forEach((name, entry) -> visits.put(
                            name, new Located<>(expect.group("visits").integer(name, 0), entry.keyPosition())));
            entries(map.get("requests"))
                    .forEach((name, entry) -> requests.put(
                            name, new Located<>(match(entry.value(), "expect.requests." + name), entry.keyPosition())));
            refuseEmpty(map);
        }
        Node result = expect.get("result", Node.class);
        ErrorCode code = errorCode(expect, "expect");
        return new Expectations(
                expect.text("status").isEmpty()
                        ? null
                        : new Located<>(RunStatus.of(expect.text("status")), expect.position("status")),
                expect.has("path") ? new Located<>(names(expect, "path"), expect.position("path")) : null,
                visits,
                requests,
                result == null ? null : new Located<>(match(result, "expect.result"), result.position()),
                code == null ? null : new Located<>(code, expect.position("error_code")));
    }

    private void refuseEmpty(Node.Mapping expect) {
        boolean saysNothing = expect.entries().entrySet().stream()
                .allMatch(entry -> entry.getKey().startsWith("x-")
                        || Map.of().equals(entry.getValue().value().data())
                        || (entry.getKey().equals("status")
                                && "".equals(entry.getValue().value().data())));
        if (saysNothing) {
            String hint = "add status, path, visits, requests, result or error_code";
            problems.error(ErrorCode.MISSING_FIELD, expect.position(), owner + " expects nothing", hint);
        }
    }

    private TextMatch match(Node node, String key) {
        if (!(node instanceof Node.Mapping map)) {
            wrong(
                    node.position(),
                    key,
                    "must be a map, not " + node.kind(),
                    "write {equals: TEXT}, or contains or matches");
            return new TextMatch(null, List.of(), null);
        }
        Settings rules = group(map, TEXT_MATCH, key);
        refuseBlanks(map.entries(), key, Set.of());
        if (map.entries().entrySet().stream()
                .allMatch(entry -> entry.getKey().startsWith("x-")
                        || List.of().equals(entry.getValue().value().data()))) {
            wrong(node.position(), key, "needs 'equals', 'contains' or 'matches'", "");
        }
        return new TextMatch(
                rules.get("equals", String.class), rules.list("contains", String.class), pattern(rules, key));
    }

    private @Nullable Pattern pattern(Settings rules, String key) {
        String text = rules.get("matches", String.class);
        try {
            return text == null ? null : Regex.compile(text, false);
        } catch (PatternSyntaxException e) {
            wrong(rules.position("matches"), key + ".matches", "is not a pattern: " + e.getDescription(), "");
            return null;
        }
    }

    private Settings group(Node node, Shape shape, String key) {
        return reader.value(node, shape, key) instanceof Settings settings ? settings : Settings.empty(node.position());
    }

    /** A key with no value would count as absent, and so check nothing. */
    private void refuseBlanks(Map<String, Node.Entry> entries, String key, Set<String> nullable) {
        entries.forEach((name, entry) -> {
            if (entry.value() instanceof Node.Null && !nullable.contains(name)) {
                wrong(entry.keyPosition(), key + "." + name, "has no value", "write \"\" for empty text");
            }
        });
    }

    private void wrong(Position at, String key, String what, String hint) {
        problems.error(ErrorCode.INVALID_VALUE, at, "'" + key + "' of " + owner + " " + what, hint);
    }
}
