package dev.awf.internal.tooling.test;

import dev.awf.input.Input;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.language.schema.Field;
import dev.awf.internal.language.schema.SchemaReader;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A test file whose form is right. Its names have not been checked against its workflow. */
public final class TestFile {
    private static final List<Field> FIELDS = List.of(
            Field.required("workflow", Shape.Simple.TEXT),
            Field.required("cases", new Shape.ListOf(Shape.Simple.DATA)));

    private final Located<String> workflow;
    private final List<TestCase> cases;

    private TestFile(Located<String> workflow, List<TestCase> cases) {
        this.workflow = workflow;
        this.cases = cases;
    }

    /**
     * Reads the tree of a file.
     *
     * @throws ProblemsException with all that is wrong in it
     */
    public static TestFile read(Node root) {
        Problems problems = new Problems();
        Settings top = Settings.empty(root.position());
        if (root instanceof Node.Mapping map && map.get("states") != null) {
            String hint = "a test file has 'workflow' and 'cases'";
            problems.error(ErrorCode.INVALID_VALUE, root.position(), "this is a workflow, not a test file", hint);
        } else if (root instanceof Node.Mapping map) {
            top = new SchemaReader("the test file", problems).strict(true).read(map, FIELDS, root.position());
        } else {
            String message = "a test file must be a map with 'workflow' and 'cases', not " + root.kind();
            problems.error(ErrorCode.INVALID_VALUE, root.position(), message, "");
        }
        List<TestCase> cases = new ArrayList<>();
        for (Node node : top.list("cases", Node.class)) {
            if (node instanceof Node.Mapping map) {
                cases.add(new TestCaseReader(map, problems).read());
            } else {
                problems.error(
                        ErrorCode.INVALID_VALUE, node.position(), "a case must be a map, not " + node.kind(), "");
            }
        }
        if (!problems.inOrder().isEmpty()) {
            throw new ProblemsException(problems.inOrder());
        }
        return new TestFile(new Located<>(top.text("workflow").strip(), top.position("workflow")), cases);
    }

    /** The values that the cases of a file, which need not be valid, give to secret inputs and variables. */
    static List<Node> secrets(Node root, Function<String, List<Input>> inputsOfWorkflow) {
        List<Node> values = new ArrayList<>();
        if (root instanceof Node.Mapping file && file.get("cases") instanceof Node.Sequence cases) {
            Set<String> marked = inputsOfWorkflow.apply(file.text("workflow").strip()).stream()
                    .filter(input -> input.isSecret() || input.isMasked())
                    .map(Input::name)
                    .collect(Collectors.toSet());
            for (Node each : cases.items()) {
                if (each instanceof Node.Mapping test) {
                    addSecrets(test.get("inputs"), marked, values);
                    addSecrets(test.get("env"), Set.of(), values);
                }
            }
        }
        return values;
    }

    private static void addSecrets(@Nullable Node given, Set<String> marked, List<Node> values) {
        TestCaseReader.entries(given).forEach((name, entry) -> {
            if (marked.contains(name) || Secrets.isSecretName(name)) {
                values.add(entry.value());
            }
        });
    }

    Located<String> workflow() {
        return workflow;
    }

    List<TestCase> cases() {
        return cases;
    }
}
