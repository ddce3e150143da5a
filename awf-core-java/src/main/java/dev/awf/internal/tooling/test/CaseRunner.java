package dev.awf.internal.tooling.test;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.awf.input.Input;
import dev.awf.input.InputType;
import dev.awf.input.InputValidationException;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.Node;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.RunService;
import dev.awf.internal.runtime.request.RunListener;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.runtime.request.StopSignal;
import dev.awf.internal.runtime.setup.RuntimeBuilder;
import dev.awf.internal.spi.MarkedSecrets;
import dev.awf.internal.tooling.stub.StateKind;
import dev.awf.internal.tooling.stub.StubMismatchException;
import dev.awf.internal.tooling.stub.StubScript;
import dev.awf.internal.tooling.stub.Stubbing;
import dev.awf.internal.tooling.stub.Unstubbed;
import dev.awf.internal.tooling.stub.Visits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs cases one at a time, in memory. None can see what another has left. */
public final class CaseRunner implements AutoCloseable {
    /** With skipped time and a last stub that repeats, a cycle could go on without end. */
    private static final int MAX_VISITS = 10_000;

    private final RuntimeBuilder runtime;
    private final Loader loader;
    private @Nullable CaseStore store;
    private volatile @Nullable RunRequest current;
    private volatile int stoppedWith;

    /** It takes the builder over: services that are built afterwards keep their runs in memory. */
    public CaseRunner(RuntimeBuilder runtime, Path project) {
        this.runtime = runtime;
        runtime.inMemory();
        runtime.allowUnknownOperations();
        loader = runtime.loader(project);
    }

    /** It lets a workflow name operations, providers and plugins that are not on this machine. */
    Loader loader() {
        return loader;
    }

    /** Cancels the case that is running, and has no other start. Any thread may call it. */
    public void stop(int exitCode) {
        stoppedWith = exitCode;
        RunRequest request = current;
        if (request != null) {
            request.stop().stop(exitCode);
        }
    }

    /** The exit code that {@link #stop} was given; 0 if it has not been called. */
    public int stoppedWith() {
        return stoppedWith;
    }

    Observation run(WorkflowModel workflow, TestCase test) {
        Stubbing stubbing = stubbing(test);
        store = store == null ? new CaseStore(runtime, loader) : store;
        boolean leftNothing = false;
        try {
            Observation seen =
                    observe(store.with(stubbing), takingMasks(workflow.withoutWorkspace(), test), test, stubbing);
            // A real state may have filled a table or a session, and a run that waits still holds its key.
            leftNothing = test.real().isEmpty() && seen.obstacles().isEmpty();
            return seen;
        } catch (StubMismatchException e) {
            Position at = requireNonNull(test.stubs().get(e.name())).at();
            return refused(ErrorCode.INVALID_VALUE, e, at, test, stubbing);
        } catch (InputValidationException e) {
            return refused(ErrorCode.VALIDATION_FAILED, e, test.at(), test, stubbing);
        } catch (CodedException e) {
            if (e.isSystemFailure()) {
                throw e;
            }
            return refused(e.code(), e, test.at(), test, stubbing);
        } finally {
            current = null;
            if (!leftNothing) {
                close();
            }
        }
    }

    /** Drops the store. A later case gets a new one. */
    @Override
    public void close() {
        if (store != null) {
            store.close();
            store = null;
        }
    }

    /** A run has the environment of its loader. */
    private Loader loaderFor(TestCase test) {
        Catalog catalog = loader.catalog();
        Map<String, String> environment = new HashMap<>(catalog.dirs().environment());
        environment.putAll(test.env());
        Directories dirs = new Directories(catalog.dirs().workingDir(), environment);
        return new Loader(
                new Catalog(dirs, catalog.yaml(), catalog.defined(), catalog.config()),
                loader.registry(),
                loader.storage());
    }

    private static Stubbing stubbing(TestCase test) {
        Map<String, StubScript> scripts = new LinkedHashMap<>();
        test.stubs()
                .forEach((name, stubs) -> scripts.put(
                        name,
                        StubScript.inOrder(stubs.value().stream()
                                .map(TestCase.WrittenStub::result)
                                .toList())));
        Set<String> real = test.real().stream().map(Located::value).collect(Collectors.toSet());
        return new Stubbing(scripts, new Unstubbed.RunsOnly(real));
    }

    /** An input that is given as a mask stands for a secret, and need not fit the input's type and rules. */
    private static WorkflowModel takingMasks(WorkflowModel workflow, TestCase test) {
        List<Input> inputs = new ArrayList<>();
        for (Input input : workflow.inputs()) {
            Node.Entry given = test.inputs().get(input.name());
            inputs.add(
                    given != null && Secrets.MASK.equals(given.value().data())
                            ? Input.builder(input.name(), InputType.STRING).build()
                            : input);
        }
        return workflow.with(inputs, workflow.hooks(), workflow.initial(), workflow.states());
    }

    private Observation observe(RunService service, WorkflowModel workflow, TestCase test, Stubbing stubbing) {
        Map<String, Node> inputs = new LinkedHashMap<>();
        test.inputs().forEach((name, entry) -> inputs.put(name, entry.value()));
        Loader own = loaderFor(test);
        RunRequest request = service.request(inputs).loader(own).waiting(RunRequest.Waiting.NOT_AT_ALL);
        Directories dirs = own.catalog().dirs();
        RunInputs given = request.given().forStart(workflow, dirs.workingDir());
        List<Mismatch> obstacles = new CopyOnWriteArrayList<>();
        current = request.listener(visitLimit(test, request, obstacles));
        if (stoppedWith != 0) {
            request.stop().stop(stoppedWith);
        }
        RunRecord run = service.start(workflow, request).await();
        stubbing.misses().stream()
                .map(miss -> Mismatch.of(test.at(), describe(miss)))
                .distinct()
                .forEach(obstacles::add);
        for (Wait wait : run.details().waits()) {
            obstacles.add(Mismatch.of(test.at(), unanswered(VisitPaths.state(wait.path()))));
        }
        RunRecord.End end = requireNonNullElse(run.end(), new RunRecord.End(run.status(), 0, null, null));
        Visits visits = Visits.of(History.read(service.runs().journal(), run.id()));
        return new Observation(end, visits, stubbing, obstacles, () -> {
            Secrets secrets = new Secrets();
            given.addTo(secrets, new MarkedSecrets(workflow, own.registry()), dirs.environment());
            return secrets;
        });
    }

    private static RunListener visitLimit(TestCase test, RunRequest request, List<Mismatch> obstacles) {
        int longest = test.stubs().values().stream()
                .mapToInt(stubs -> stubs.value().size())
                .max()
                .orElse(0);
        int limit = MAX_VISITS + longest;
        String beyond = "#" + (limit + 1);
        return (runId, event) -> {
            if (event.kind() == Event.Kind.STEP_STARTED && event.path().endsWith(beyond)) {
                String what = "the run does not end: it was stopped after " + limit + " visits to '"
                        + VisitPaths.state(event.path()) + "'. The last stub of a list repeats";
                obstacles.add(Mismatch.of(test.at(), what));
                request.stop().stop(StopSignal.INTERRUPTED);
            }
        };
    }

    private static String describe(Stubbing.Miss miss) {
        return miss.kind() == StateKind.APPROVAL
                ? unanswered(miss.state())
                : "the run reached '" + miss.state() + "', which is neither stubbed nor under 'real'";
    }

    private static String unanswered(String state) {
        return "the run would wait in '" + state + "' for ever: it has no stub and no timeout";
    }

    /** A run that could not start or go on fails its case, unless that expects this very code. */
    private static Observation refused(ErrorCode code, Exception why, Position at, TestCase test, Stubbing stubbing) {
        String message = String.valueOf(why.getMessage());
        Located<ErrorCode> expected = test.expect().errorCode();
        return new Observation(
                new RunRecord.End(
                        RunStatus.FAILED, code.exitCode(), null, new RunRecord.Cause(code, message, "", "", null)),
                Visits.NONE,
                stubbing,
                expected != null && expected.value() == code ? List.of() : List.of(Mismatch.of(at, message)),
                Secrets::new);
    }
}
