package dev.awf.internal.tooling.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.re2j.Pattern;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Limits;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.SecretSource;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.events.RunReader;
import dev.awf.internal.runtime.request.MaskedInputs;
import dev.awf.internal.runtime.setup.RuntimeBuilder;
import dev.awf.internal.tooling.stub.Stubbing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A test file that repeats a stored run, with its secrets masked. It is tried out on the workflow that the run had, with
 * nothing real, and expects no more than it can repeat.
 */
public final class RecordedTest {
    private static final int MAX_RESULT_CHARS = 1 << 20;
    private static final int MATCHED_CHARS = 200;
    private static final int MAX_TRIALS = 10;

    private final RunRecord run;
    private final RunRecord.End end;
    private final WorkflowModel workflow;
    private final History history;
    private final Set<String> variables;
    private final RecordedStubs stubs;
    private final CaseRunner runner;
    private final Map<String, @Nullable Object> expect = new LinkedHashMap<>();

    /** The text of the file, and what to tell of the ways in which it falls short of the run. */
    public record Printed(String yaml, List<String> warnings) {}

    /** What a case is given. {@code maxChars} is the length that outputs have been cut to. */
    private record Setup(Map<String, Object> stubs, Map<String, String> env, int maxChars) {}

    private record Trial(Setup setup, Observation seen, List<Mismatch> mismatches) {}

    /**
     * The test of a run of this service. Afterwards the builder's services keep their runs in memory.
     *
     * @throws CodedException if the run has neither completed nor failed
     */
    public static Printed of(RunRecord run, RunService service, RuntimeBuilder runtime) {
        try (CaseRunner runner =
                new CaseRunner(runtime, service.loader().catalog().dirs().project())) {
            return new RecordedTest(service, run, runner).print();
        }
    }

    private RecordedTest(RunService service, RunRecord run, CaseRunner runner) {
        if (run.status() != RunStatus.COMPLETED && run.status() != RunStatus.FAILED) {
            throw new CodedException(
                    run.status() == RunStatus.CANCELLED ? ErrorCode.RUN_FINISHED : ErrorCode.RUN_ACTIVE,
                    "run " + run.id() + " is " + run.status().label()
                            + ", so it has no ending that a test could expect",
                    "choose a run that has completed or failed");
        }
        this.run = run;
        end = requireNonNull(run.end());
        workflow = service.pinnedWorkflow(run);
        RunReader runs = service.runs();
        RecordedRun recorded = new RecordedRun(runs.journal(), run.id(), workflow, service.loader());
        history = recorded.history();
        variables = recorded.variables();
        stubs = new RecordedStubs(
                recorded, runs.codec(run.id()), service.loader().registry());
        this.runner = runner;
        expect.put("status", run.status().label());
        expect.put("path", history.route());
        String result = end.result();
        if (result != null && result.length() > MAX_RESULT_CHARS) {
            expect.put("result", Map.of("contains", result.substring(0, result.offsetByCodePoints(0, MATCHED_CHARS))));
        } else if (result != null) {
            expect.put("result", Map.of("equals", result));
        }
        if (end.cause() != null) {
            expect.put("error_code", end.cause().code().id());
        }
    }

    private Printed print() {
        Trial trial = bestTrial();
        Setup setup = trial.setup;
        List<String> warnings = new ArrayList<>();
        if (setup.maxChars < Integer.MAX_VALUE) {
            warnings.add("outputs are cut to " + setup.maxChars + " characters, to fit the limit on a file's size");
        }
        if (!trial.mismatches.isEmpty() && endsAlike(trial.seen)) {
            loosenResult(trial.seen.maskedResult(), warnings);
            trial = run(setup);
        }
        trial.mismatches.forEach(mismatch -> warnings.add("the test does not pass as it is: " + mismatch.what()));
        return new Printed(yaml(setup), warnings);
    }

    /**
     * The plainest case that passes, or else the nearest. The run may have had variables that are not set now, and a
     * computation may have read those or the clock.
     */
    private Trial bestTrial() {
        Comparator<Trial> byDistance = Comparator.<Trial, Boolean>comparing(trial -> !endsAlike(trial.seen))
                .thenComparingInt(trial -> trial.mismatches.size());
        Trial best = null;
        for (boolean everything : List.of(false, true)) {
            for (Map<String, String> env : new LinkedHashSet<>(List.of(masks(false), masks(true)))) {
                Trial trial = tryOut(everything, env);
                if (trial.mismatches.isEmpty()) {
                    return trial;
                }
                best = best == null || byDistance.compare(trial, best) < 0 ? trial : best;
            }
        }
        return requireNonNull(best);
    }

    /** A mask for each secret variable that the workflows read, and perhaps for each that is not set. */
    private Map<String, String> masks(boolean forUnset) {
        Map<String, String> now = runner.loader().catalog().dirs().environment();
        Map<String, String> masks = new TreeMap<>();
        for (String name : variables) {
            if (now.containsKey(name) ? Secrets.isSecretName(name) : forUnset) {
                masks.put(name, Secrets.MASK);
            }
        }
        return masks;
    }

    private Trial tryOut(boolean everything, Map<String, String> env) {
        Setup setup = new Setup(stubs.write(everything, Integer.MAX_VALUE), env, Integer.MAX_VALUE);
        while (setup.maxChars > MATCHED_CHARS && !fitsInFile(setup)) {
            int maxChars = Math.min(setup.maxChars, Limits.FILE_BYTES) / 4;
            setup = new Setup(stubs.write(everything, maxChars), env, maxChars);
        }
        Trial trial = run(setup);
        // What was cancelled may get a step further in the test than it did in the run.
        for (int i = 0; i < MAX_TRIALS && stubs.mayHaveCancelled(); i++) {
            List<Stubbing.Miss> misses = trial.seen.stubbing().misses();
            if (misses.isEmpty()) {
                break;
            }
            for (Stubbing.Miss miss : misses) {
                setup.stubs.putIfAbsent(miss.state(), RecordedStubs.UNFINISHED);
            }
            trial = run(setup);
        }
        return trial;
    }

    /** It leaves room for what later trials add. */
    private boolean fitsInFile(Setup setup) {
        int room = Limits.FILE_BYTES - Limits.FILE_BYTES / 100;
        return Json.write(setup.stubs).length() <= room && yaml(setup).getBytes(UTF_8).length <= room;
    }

    private Trial run(Setup setup) {
        Node tree = runner.loader().catalog().yaml().parse(new Source("the test", yaml(setup)));
        TestCase test = TestFile.read(tree).cases().get(0);
        Observation seen = runner.run(workflow, test);
        return new Trial(setup, seen, test.expect().compare(seen));
    }

    private boolean endsAlike(Observation seen) {
        return seen.obstacles().isEmpty()
                && seen.end().status() == run.status()
                && seen.visits().route().equals(history.route());
    }

    /** Keeps the whole words that both results have at their start and at their end. */
    private void loosenResult(String got, List<String> warnings) {
        String recorded = end.result();
        if (recorded == null || recorded.equals(got)) {
            return;
        }
        String start = sharedWords(recorded, got);
        String finish = reversed(
                sharedWords(reversed(recorded.substring(start.length())), reversed(got.substring(start.length()))));
        expect.put("result", Map.of("matches", "(?s)^" + Pattern.quote(start) + ".*" + Pattern.quote(finish) + "$"));
        warnings.add("the result holds something that stubs cannot repeat, such as a time, the run's id or a cost;"
                + " the test expects only its start and its end");
    }

    private static String sharedWords(String one, String other) {
        int length = Math.min(MATCHED_CHARS, TextMatch.commonPrefix(one, other));
        while (length > 0 && !Character.isWhitespace(one.charAt(length - 1))) {
            length--;
        }
        return one.substring(0, length);
    }

    private static String reversed(String text) {
        return new StringBuilder(text).reverse().toString();
    }

    private String yaml(Setup setup) {
        Map<String, @Nullable Object> test = new DocBuilder()
                .put("name", "as run " + run.id())
                .putIfAny("inputs", inputs())
                .putIfAny("env", setup.env)
                .putIfAny("stubs", setup.stubs)
                .put("expect", expect)
                .build();
        Object file = new DocBuilder()
                .put("workflow", workflowName())
                .put("cases", List.of(test))
                .build();
        return runner.loader().catalog().yaml().write(Node.of(file, workflow.position()));
    }

    private Map<String, @Nullable Object> inputs() {
        List<String> withheld = history.withheldInputs();
        Map<String, @Nullable Object> inputs = MaskedInputs.of(history.inputs(), withheld, Secrets::show);
        inputs.keySet()
                .removeIf(name -> withheld.contains(name) && SecretSource.of(history, name) == SecretSource.DEFAULT);
        return inputs;
    }

    /** Its name if that finds it from here, and else its path. */
    private String workflowName() {
        Catalog catalog = runner.loader().catalog();
        Origin origin = workflow.origin();
        Origin found = catalog.findByName(origin.name());
        Path file = origin.file();
        return file == null || (found != null && file.equals(found.file()))
                ? origin.name()
                : catalog.dirs().display(file);
    }
}
