package dev.awf.internal.runtime.cluster;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.process.ProcessGroups;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.base.trace.Tracer;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Interruption;
import dev.awf.internal.interpreter.ScopeSnapshot;
import dev.awf.internal.interpreter.StepExecutor;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.EventSink;
import dev.awf.internal.journal.history.Checkpoint;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.RunLog;
import dev.awf.internal.language.model.Action;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.executor.ExecutionResources;
import dev.awf.internal.runtime.executor.LocalStepExecutor;
import dev.awf.internal.runtime.executor.QuestionAsker;
import dev.awf.internal.runtime.executor.RunLabels;
import dev.awf.internal.runtime.executor.StepStubs;
import dev.awf.internal.runtime.request.RunListener;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.Invocation;
import dev.awf.internal.spi.MarkedSecrets;
import dev.awf.internal.spi.Question;
import dev.awf.internal.spi.Status;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepSpans;
import dev.awf.internal.spi.TaskAttempt;
import dev.awf.internal.steps.code.ShutdownFlag;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One attempt at a step on a worker: what it sees of its run, and the reply that it makes. */
final class ActivityAttempt implements EventSink, QuestionAsker {
    private final WorkerServices worker;
    private final WorkerScratch scratch;
    private final ClusterStore store;
    private final BooleanSupplier shuttingDown;
    private final Doc input;
    private final WorkflowBundle bundle;
    private final Path folder;
    private final Loader loader;
    private final Secrets secrets;
    private final EventCodec codec;
    private final OutputFile output;
    private final OutputFile calls;
    private final Map<String, Instant> callStarts = new ConcurrentHashMap<>();
    private final List<Event> events = Collections.synchronizedList(new ArrayList<>());

    /** Unwinds a step whose question has no answer in the activity's input. */
    private static final class QuestionPending extends RuntimeException {
        final transient Map<String, Object> question;

        QuestionPending(Map<String, Object> question) {
            super(null, null, false, false);
            this.question = question;
        }
    }

    ActivityAttempt(
            WorkerServices worker,
            WorkerScratch scratch,
            ClusterStore store,
            BooleanSupplier shuttingDown,
            Doc input,
            WorkflowBundle bundle,
            Path folder) {
        this.worker = worker;
        this.scratch = scratch;
        this.store = store;
        this.shuttingDown = shuttingDown;
        this.input = input;
        this.bundle = bundle;
        this.folder = folder;
        loader = worker.loaderFor(bundle);
        secrets = Secrets.travelling(input.texts("secrets"));
        Map<String, String> environment = loader.catalog().dirs().environment();
        secrets.addByName(environment);
        new MarkedSecrets(bundle.workflow(0), loader.registry()).addTo(secrets, Map.of(), environment);
        codec = new EventCodec(new Spool(folder, secrets, values()));
        output = worker.volume.output(runId(), input.whole("resumes"), input.text("path"));
        calls = worker.volume.calls(runId(), input.child("calls").text("name"));
    }

    Map<String, @Nullable Object> run(Invocation invocation, Action.Task task, Cancellation cancellation) {
        TaskAttempt work = work(invocation, task, cancellation);
        DocBuilder reply = new DocBuilder();
        Cancellation.Registration timer = input.has("limit_ns")
                ? worker.services
                        .scheduler()
                        .get()
                        .after(Duration.ofNanos(input.whole("limit_ns")), cancellation::timeOut)
                : () -> {};
        try (timer;
                ExecutionResources shared = new ExecutionResources(provided(cancellation))) {
            StepResult result = Interruption.by(
                    cancellation, () -> executor(work, shared).attempt(work), () -> StepResult.CANCELLED);
            Failure failure = result.failure();
            StepSpans.end(work.span(), result.status(), failure);
            reply.put("result", codec.write(result))
                    .putIfAny("cut_short", result.wasCancelled() && !cancellation.isTimedOut())
                    .putIfAny(
                            "retry_after_ms",
                            failure == null || failure.retryAfter().isZero()
                                    ? null
                                    : failure.retryAfter().toMillis());
        } catch (QuestionPending pending) {
            work.span().end("", "");
            reply.put("question", pending.question);
        } catch (CodedException e) {
            StepSpans.end(work.span(), Status.FAILED, Failure.of(e, work.state()));
            reply.put("error", ClusterCodec.write(e, secrets));
        }
        List<String> overBudget = work.invocation().chain().stream()
                .filter(Invocation::isOverBudget)
                .map(Invocation::path)
                .toList();
        return fitting(reply.putIfAny(MarkerEventSink.EVENTS, ClusterCodec.writeAll(List.copyOf(events)))
                .putIfAny("over_budget", overBudget)
                .build());
    }

    private SharedVolume values() {
        return worker.volume.forRun(input.flag("inline"));
    }

    private Map<Class<?>, Object> provided(Cancellation cancellation) {
        ShutdownFlag shutdown = () -> shuttingDown.getAsBoolean() && !cancellation.isTimedOut();
        RunLabels labels = new RunLabels(input.has("labels") ? ClusterCodec.texts(input.child("labels")) : null);
        return Map.of(ShutdownFlag.class, shutdown, RunLabels.class, labels);
    }

    /** In place of a reply that cannot be stored, one with that error and the model calls that were paid for. */
    private Map<String, @Nullable Object> fitting(Map<String, @Nullable Object> reply) {
        try {
            values().checkSize("the result of " + State.label(input.text("state")), reply);
            return reply;
        } catch (CodedException e) {
            List<Event> paid = List.copyOf(events).stream()
                    .filter(event -> event.kind().isModelCall())
                    .toList();
            return new DocBuilder()
                    .put("error", ClusterCodec.write(e, secrets))
                    .putIfAny(MarkerEventSink.EVENTS, ClusterCodec.writeAll(paid))
                    .build();
        }
    }

    private TaskAttempt work(Invocation invocation, Action.Task task, Cancellation cancellation) {
        WorkflowModel workflow = invocation.workflow();
        String state = input.text("state");
        boolean hook = input.has("hook");
        Doc taken = SharedScope.read(input.child("scope"), worker.volume);
        ScopeSnapshot scope = new ScopeSnapshot(taken, invocation, worker.runEnvironment(bundle), codec);
        Span span = (hook ? Tracer.OFF : worker.services.tracer())
                .startAlone("step." + state, input.text("traceparent"), runId(), secrets)
                .set("step.name", state)
                .set("step.type", task.type())
                .set("workflow.name", workflow.name())
                .set("execution_id", runId());
        return new TaskAttempt(
                input.text("path"),
                state,
                task,
                invocation,
                scope,
                scope.inputVariables(),
                null,
                cancellation,
                span,
                input.flag("timed"),
                hook,
                Math.max(1, input.integer("attempt")));
    }

    private StepExecutor executor(TaskAttempt work, ExecutionResources shared) {
        Map<String, String> environment = new HashMap<>(loader.catalog().dirs().environment());
        environment.put(ProcessGroups.ATTEMPT_VARIABLE, WorkerScratch.mark(folder));
        return new LocalStepExecutor(
                loader.registry(),
                loader.catalog(),
                worker.services.audit(),
                new Directories(loader.catalog().dirs().workingDir(), environment),
                loader.storage(),
                codec.spool(),
                new RunLog(this, codec, this::keepListenerEvent, () -> {}),
                RunListener.NONE,
                StepStubs.NONE,
                this,
                bundle.pins(bundle.number(work.workflow().origin()), scratch.folderFor(input.text("bundle"))),
                history(),
                store,
                shared);
    }

    /** The calls that lost workers have made for this activity count, and go with this worker's reply. */
    private History history() {
        History history = Checkpoint.restore(input.child("keys"), false);
        ClusterCodec.events(input, "memos").forEach(history::apply);
        if (input.has("calls")) {
            history.ledger().restore(input.child("calls").child("accounts"));
            events.addAll(calls.next());
            events.forEach(history::apply);
        }
        return history;
    }

    private void book(Event line) {
        events.add(line);
        if (input.has("calls")) {
            calls.append(line);
        }
        Instant startedAt = callStarts.computeIfAbsent(line.data().text("id"), first -> line.at());
        worker.volume.book(line, startedAt, bundle.workflow(0).name());
    }

    @Override
    public String runId() {
        return input.text("run");
    }

    /** Output goes to the shared volume at once, for followers. Other events reach the history with the reply. */
    @Override
    public void append(Event event) {
        switch (event.kind()) {
            case OUTPUT -> output.append(event);
            case MODEL_CALL_STARTED, MODEL_CALL_ENDED -> book(event);
            case PROCESS_STARTED -> WorkerScratch.noteGroup(folder, event.data().integer("group"));
            default -> events.add(event);
        }
    }

    /** What a call had used along the way is stale by the time of the reply. */
    private void keepListenerEvent(Event event) {
        boolean stale = event.kind() == Event.Kind.USAGE && !event.data().flag("ended");
        if (event.kind().audience() == Event.Audience.LISTENERS && !stale) {
            events.add(event);
        }
    }

    @Override
    public Question.@Nullable Answer ask(TaskAttempt work, String prompt, List<String> options, Duration timeout) {
        if (!input.has("answer")) {
            long millis = timeout.isZero() ? 0 : Math.max(1, timeout.toMillis());
            throw new QuestionPending(Map.of("prompt", secrets.mask(prompt), "options", options, "timeout_ms", millis));
        }
        return input.child("answer").has("verdict") ? ClusterCodec.answer(input.child("answer")) : null;
    }
}
