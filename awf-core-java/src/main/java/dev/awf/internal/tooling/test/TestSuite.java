package dev.awf.internal.tooling.test;

import dev.awf.input.Input;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.HiddenValues;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Problem;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.base.source.TextFiles;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.tooling.stub.StateNames;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Test files that have been read and checked against their workflows, and so can run. */
public final class TestSuite {
    private final CaseRunner runner;
    private final Loader strict;
    private final Problems problems = new Problems();
    private final Map<Origin, Optional<CaseCheck>> checks = new HashMap<>();
    private final List<Entry> entries = new ArrayList<>();

    private record Entry(WorkflowModel workflow, TestCase test, UnusedStubs unusedInFile) {}

    private TestSuite(CaseRunner runner, Loader strict) {
        this.runner = runner;
        this.strict = strict;
    }

    /**
     * {@code strict} is the loader of real runs. What it alone refuses, such as a plugin that is not installed, is a warning.
     *
     * @throws ProblemsException with the problems of all files and of their workflows, if any is an error
     */
    public static TestSuite load(List<Path> files, CaseRunner runner, Loader strict) {
        TestSuite suite = new TestSuite(runner, strict);
        files.forEach(suite::add);
        if (!Problem.errors(suite.problems.inOrder()).isEmpty()) {
            throw new ProblemsException(suite.problems.inOrder());
        }
        return suite;
    }

    private void add(Path path) {
        Catalog catalog = strict.catalog();
        Problems ofFile = new Problems();
        try {
            Node root = catalog.yaml().parse(catalog.dirs().read(path));
            Supplier<HiddenValues> hidden =
                    () -> new HiddenValues(root, TestFile.secrets(root, name -> inputsOf(name, path)));
            ofFile.hide(hidden);
            UnusedStubs unused = new UnusedStubs(hidden);
            TestFile file = TestFile.read(root);
            Optional<CaseCheck> check = checkOf(file.workflow(), path);
            for (TestCase test : check.isEmpty() ? List.<TestCase>of() : file.cases()) {
                check.get().reportingTo(ofFile).check(test);
                entries.add(new Entry(check.get().workflow(), test, unused));
            }
        } catch (ProblemsException e) {
            e.problems().forEach(ofFile::add);
        }
        ofFile.inOrder().forEach(problems::add);
    }

    /** None if the workflow cannot be loaded. */
    private List<Input> inputsOf(String workflow, Path testFile) {
        try {
            return runner.loader().load(find(workflow, testFile)).require().inputs();
        } catch (CodedException unknown) {
            return List.of();
        }
    }

    private Origin find(String workflow, Path testFile) {
        boolean fromTestFile = workflow.startsWith("./") || workflow.startsWith("../");
        String found = fromTestFile
                ? TextFiles.resolve(testFile.resolve(".."), workflow)
                        .normalize()
                        .toString()
                : workflow;
        return runner.loader().catalog().find(found);
    }

    /** Empty if the workflow cannot be loaded, which has then been reported. */
    private Optional<CaseCheck> checkOf(Located<String> workflow, Path testFile) {
        try {
            return checks.computeIfAbsent(find(workflow.value(), testFile), this::load);
        } catch (CodedException e) {
            if (e.isSystemFailure()) {
                throw e;
            }
            problems.error(ErrorCode.FILE_NOT_FOUND, workflow.at(), e.getMessage(), e.hint());
            return Optional.empty();
        }
    }

    private Optional<CaseCheck> load(Origin origin) {
        Loader.Result loaded = runner.loader().load(origin);
        WorkflowModel workflow = loaded.workflow();
        loaded.problems().forEach(problems::add);
        if (workflow == null) {
            return Optional.empty();
        }
        for (Problem refusal : Problem.errors(strict.load(origin).problems())) {
            problems.warning(refusal.code(), refusal.position(), refusal.message(), refusal.hint());
        }
        return Optional.of(new CaseCheck(workflow, new StateNames(runner.loader(), workflow), problems));
    }

    public List<Problem> warnings() {
        return problems.inOrder();
    }

    /** What the cases that have run add to the {@link #warnings}. */
    public List<Problem> warningsOfRuns() {
        return entries.stream()
                .map(Entry::unusedInFile)
                .distinct()
                .flatMap(unused -> unused.warnings().stream())
                .toList();
    }

    /** Runs the cases whose name holds {@code filter}, in any case of letters. One that a stop cuts short is left out. */
    public List<CaseResult> run(String filter, Consumer<CaseResult> onResult) {
        List<CaseResult> results = new ArrayList<>();
        for (Entry entry : entries) {
            String name = entry.test.name().toLowerCase(Locale.ROOT);
            CaseResult result = name.contains(filter.toLowerCase(Locale.ROOT)) ? run(entry) : null;
            if (runner.stoppedWith() != 0) {
                break;
            }
            if (result != null) {
                results.add(result);
                onResult.accept(result);
            }
        }
        return results;
    }

    private CaseResult run(Entry entry) {
        TestCase test = entry.test;
        long began = System.nanoTime();
        Observation run = runner.run(entry.workflow, test);
        entry.unusedInFile.note(test, run.visits());
        List<Mismatch> mismatches = new ArrayList<>(test.expect().compare(run));
        RunRecord.Cause cause = run.end().cause();
        if (!mismatches.isEmpty()
                && run.obstacles().isEmpty()
                && cause != null
                && mismatches.stream().noneMatch(each -> each.got().contains(cause.message()))) {
            mismatches.add(Mismatch.of(test.at(), "the run failed with " + Expectations.describe(cause)));
        }
        return new CaseResult(
                test.at().source().name(),
                test.at().line(),
                test.name(),
                Duration.ofNanos(System.nanoTime() - began),
                mismatches.stream().map(Mismatch::render).collect(Collectors.joining("\n")));
    }
}
