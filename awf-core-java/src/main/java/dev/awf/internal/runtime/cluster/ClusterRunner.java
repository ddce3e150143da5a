package dev.awf.internal.runtime.cluster;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.concurrent.Threads;
import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.trace.TraceContext;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.journal.Continuation;
import dev.awf.internal.journal.Continuing;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.KeyRequest;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.Receipt;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.Checkpoint;
import dev.awf.internal.journal.history.EventCodec;
import dev.awf.internal.journal.history.History;
import dev.awf.internal.journal.history.OpeningEvents;
import dev.awf.internal.journal.history.Rewind;
import dev.awf.internal.journal.history.Rewinder;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.model.Concurrency;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.runtime.ActiveRun;
import dev.awf.internal.runtime.AdmittedRun;
import dev.awf.internal.runtime.ExistingRuns;
import dev.awf.internal.runtime.RunErrors;
import dev.awf.internal.runtime.executor.RunTags;
import dev.awf.internal.runtime.request.GivenInputs;
import dev.awf.internal.runtime.request.RunIds;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.MarkedSecrets;
import dev.awf.internal.spi.Question;
import dev.awf.internal.steps.code.CurrentStep;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Starts, resumes and cancels runs on a cluster, with one loader. */
record ClusterRunner(ClusterStore store, Loader loader) {
    private static final long CANCEL_POLL_MILLIS = 100;
    private static final long HOLDER_POLL_MILLIS = 500;
    private static final Duration WORKER_WAIT_LIMIT = Duration.ofSeconds(15);

    ActiveRun start(WorkflowModel workflow, List<String> loadWarnings, RunRequest request) {
        Doc bundle = new Doc(new BundleBuilder(loader, workflow, request.ownerKind()).require());
        GivenInputs given = request.given().completed(workflow, directory(), request.asker());
        List<String> warnings = new ArrayList<>(given.checkNames(workflow));
        warnings.addAll(loadWarnings);
        String id = idFor(request);
        return launch(id, firstInput(id, workflow, bundle, request.inputs(given)), warnings, request);
    }

    static String idFor(RunRequest request) {
        Receipt receipt = request.receipt();
        return !request.id().isEmpty()
                ? request.id()
                : receipt == null ? RunIds.next() : ClusterStore.runIdOf(receipt.key());
    }

    /** Starts a new run's first execution, unless its id or its key stands in the way. */
    ActiveRun launch(String id, ExecutionInput input, List<String> warnings, RunRequest request) {
        store.volume().checkSize("the workflow with its inputs", input.toData());
        boolean hasKey = !input.summary().key().key().isEmpty();
        if (store.alias(id) != null || (hasKey && store.cluster().latest(id) != null)) {
            return existing(input, request);
        }
        RunRecord holder = requestKey(id, input.summary());
        if (holder != null) {
            return AdmittedRun.skippedFor(holder);
        }
        if (!store.cluster().start(id, input)) {
            return existing(input, request);
        }
        RunFollower follower = new RunFollower(store, id, request, 0);
        warnings.forEach(follower::warn);
        return follower;
    }

    /** Puts a run in the queue of its key, if it has one. Returns the holder if the run is skipped instead. */
    private @Nullable RunRecord requestKey(String id, RunSummary summary) {
        while (!summary.key().key().isEmpty()) {
            List<String> runs = summary.keyOn(store.cluster())
                    .request(id, summary.key().onConflict() == Concurrency.OnConflict.SKIP);
            if (runs.contains(id)) {
                break;
            }
            Cluster.Execution holder = store.cluster().latest(runs.get(0));
            if (holder != null) {
                return holder.toRecord();
            }
            Threads.pause(HOLDER_POLL_MILLIS); // The holder is about to start, or its ticket will expire.
        }
        return null;
    }

    /** The run that has the id of a start already. */
    private ActiveRun existing(ExecutionInput input, RunRequest request) {
        String id = request.id();
        if (id.isEmpty()) {
            throw new Receipt.InUse();
        }
        Cluster.Execution execution = store.cluster().latest(id);
        if (execution == null) {
            throw new CodedException(
                    ErrorCode.RUN_CONFLICT, "the id '" + id + "' is in use on Temporal", "choose another id");
        }
        EventCache cache = store.events(execution);
        ExistingRuns.checkSame(id, cache.startData(), input.startData());
        RunFollower follower = new RunFollower(store, id, request, cache.lastSeq());
        return new AdmittedRun(id, ActiveRun.Admission.EXISTING, () -> {
            request.listener().onEvent(id, requireNonNull(cache.get(0)).event());
            return follower.end();
        });
    }

    /** The input of a new run's first execution. {@code id} is empty for a schedule, whose runs share the input. */
    ExecutionInput firstInput(String id, WorkflowModel workflow, Doc bundle, RunRequest request) {
        return firstInput(
                id, workflow, bundle, request.given().forStart(workflow, directory()), request, directory(), "");
    }

    /** With inputs that have been checked. {@code rerunOf} is empty unless the run repeats another. */
    ExecutionInput firstInput(
            String id,
            WorkflowModel workflow,
            Doc bundle,
            RunInputs inputs,
            RunRequest request,
            Path directory,
            String rerunOf) {
        EventCodec codec = codec(workflow, inputs);
        String baggage = TraceContext.parse(request.traceparent()).baggage();
        Doc startData = OpeningEvents.started(
                        id, workflow, inputs, codec, request.labels().keySet(), rerunOf, baggage)
                .data();
        RunTags tags = RunTags.of(id, workflow, inputs.values(), request.labels(), loader, codec);
        return new ExecutionInput(
                RunSummary.of(workflow, directory, request, tags, startData)
                        .placed(workflow, bundle, store.volume())
                        .withKey(tags.key(), store.cluster().queue()),
                bundle,
                inputs,
                request.traceparent(),
                startData,
                0,
                "",
                0,
                Doc.of(null),
                List.of(),
                null,
                Doc.of(null));
    }

    private Path directory() {
        return loader.catalog().dirs().workingDir();
    }

    private EventCodec codec(WorkflowModel workflow, RunInputs inputs) {
        Map<String, String> environment = loader.catalog().dirs().environment();
        Secrets secrets = Secrets.travelling(List.of());
        inputs.addTo(secrets, new MarkedSecrets(workflow, loader.registry()), environment);
        return new EventCodec(store.volume().spool(secrets));
    }

    /** A run that is waiting, or queued for its key, still has an open execution, so it is only followed. */
    RunFollower resume(RunRecord run, RunRequest request) {
        Cluster.Execution execution = store.latest(run.id());
        RunRecord now = execution.toRecord();
        if (now.status() == RunStatus.WAITING
                || (now.status() == RunStatus.QUEUED
                        && !execution.summary().behind().isEmpty())) {
            return follow(now, request);
        }
        if (!now.status().isResumable()) {
            throw now.status().hasEnded() ? RunErrors.finished(now) : RunErrors.active(now);
        }
        EventCache cache = store.events(execution);
        if (!cache.isComplete()) {
            throw new CodedException(
                    ErrorCode.RUN_NOT_FOUND,
                    "the start of run " + run.id() + " is past the namespace's retention, so it cannot be resumed",
                    Remedy.START_NEW_RUN.text());
        }
        ExecutionInput input = resumeInput(execution, cache, request, null);
        store.volume().checkSize("the state of the run", input.toData());
        RunRecord holder = requestKey(run.id(), input.summary());
        if (holder != null) {
            throw RunErrors.keyHeld(now, holder.id());
        }
        if (!store.cluster().start(run.id(), input)) {
            throw RunErrors.active(now);
        }
        if (!request.alias().isEmpty()) {
            request.alias(ClusterStore.aliasOf(run.id(), input.seq()));
        }
        return new RunFollower(store, run.id(), request, input.seq());
    }

    /** With {@code cancelledBy}, the execution only cleans up. */
    private ExecutionInput resumeInput(
            Cluster.Execution execution, EventCache cache, RunRequest request, @Nullable String cancelledBy) {
        RunRecord run = execution.toRecord();
        ExecutionInput before = cache.input();
        History history = History.read(store, run.id());
        Doc bundleData = request.pinned() || cancelledBy != null
                ? before.bundle()
                : currentBundle(history.origin(), run.directory(), before.bundle(), request);
        WorkflowBundle bundle = new WorkflowBundle(bundleData, loader);
        WorkflowModel workflow = bundle.withCode(0, loader);
        RunInputs inputs = inputs(workflow, run.directory(), history, before.inputs(), request);
        Rewind rewind = Rewinder.rewind(history, workflow, request.from(), bundle::load);

        Continuing how = new Continuing(request.user(), RunStatus.QUEUED, OwnerKind.SERVER, "", Continuation.RESUME);
        EventCodec codec = codec(workflow, inputs);
        Map<String, @Nullable Object> startData =
                new LinkedHashMap<>(OpeningEvents.started(run.id(), workflow, inputs, codec, Set.of(), "", "")
                        .data()
                        .fields());
        startData.putAll(OpeningEvents.resumed(run.id(), workflow, inputs, codec, rewind, how)
                .data()
                .fields());
        KeyRequest key = cancelledBy != null
                ? execution.summary().key()
                : RunTags.of(run.id(), workflow, inputs.values(), Map.of(), loader, codec)
                        .key();
        return new ExecutionInput(
                execution
                        .summary()
                        .at(run.startedAt(), Instant.now(), RunStatus.QUEUED, List.of())
                        .spending(history.spentWithin(""))
                        .placed(workflow, bundleData, store.volume())
                        .withKey(key, store.cluster().queue()),
                bundleData,
                inputs,
                TraceContext.parse(request.traceparent())
                        .withBaggage(TraceContext.parse(before.traceparent()).baggage())
                        .text(),
                new Doc(startData),
                before.resumes() + 1,
                execution.id(),
                cache.lastSeq(),
                new Doc(Checkpoint.take(history)),
                List.of(),
                null,
                cache.inbox(inbox -> inbox.toData(cancelledBy)));
    }

    /** A user may fix a workflow before resuming, so it is bundled again if this machine has it. */
    Doc currentBundle(Origin origin, Path directory, Doc pinned, RunRequest request) {
        Path file = origin.file();
        if (file == null ? loader.catalog().defined().find(origin) == null : !Files.exists(file)) {
            return pinned;
        }
        Loader there = Files.isDirectory(directory) ? loader.in(directory) : loader;
        return new Doc(new BundleBuilder(there, there.load(origin).require(), request.ownerKind()).require());
    }

    /** Secret inputs need not be given again: the previous execution's input has them. */
    private RunInputs inputs(
            WorkflowModel workflow, Path directory, History history, RunInputs before, RunRequest request) {
        Map<String, Object> explicit = new HashMap<>(before.values());
        explicit.keySet().retainAll(before.withheld());
        explicit.putAll(request.given().explicit());
        RunInputs fresh = new GivenInputs(
                        loader.ofProject(directory).catalog().config().inputs(), explicit)
                .forResume(workflow, directory, history, request.asker());
        Map<String, Object> values = new LinkedHashMap<>(before.values());
        values.putAll(fresh.values());
        return new RunInputs(values, fresh.withheld());
    }

    /**
     * Returns whether the run was waiting. The cluster has the run's secrets and workflow, so the run can always
     * continue.
     */
    boolean answer(RunRecord run, String questionId, Question.Answer answer, RunRequest request) {
        return store.questions()
                .answer(run.id(), questionId, answer, request.given().secretsOf(() -> History.read(store, run.id())));
    }

    /** Follows a run from its latest question or wait. */
    RunFollower follow(RunRecord run, RunRequest request) {
        Set<Event.Kind> kinds = Set.of(Event.Kind.INPUT_REQUIRED, Event.Kind.WAIT_STARTED, Event.Kind.STEP_RETRYING);
        return RunFollower.after(store, run.id(), request, event -> kinds.contains(event.kind()));
    }

    /** Never counts as a second cancel. An interrupted run gets a new execution, to clean up and release its key. */
    void requestCancel(Cluster.Execution execution, RunRequest request) {
        if (execution.toRecord().status() == RunStatus.INTERRUPTED) {
            EventCache cache = store.events(execution);
            if (cache.isComplete()) {
                store.cluster().start(execution.runId(), resumeInput(execution, cache, request, request.user()));
            }
        }
        store.requestCancel(execution.runId(), request.user());
    }

    void cancel(RunRecord run, RunRequest request) {
        Cluster.Execution before = store.latest(run.id());
        boolean second = store.events(before).inbox(inbox -> inbox.cancelledBy() != null);
        requestCancel(before, request);
        if (second) {
            store.cluster().send(run.id(), Inbox.STOP);
        }
        CurrentStep caller = CurrentStep.OF_THREAD.get();
        Instant lastServed = Instant.now();
        Cluster.Execution execution = store.latest(run.id());
        for (; execution.closedAt() == null; execution = store.latest(run.id())) {
            if (caller != null
                    && (caller.runId().equals(run.id()) || caller.cancellation().isCancelled())) {
                return; // The run may be waiting for the very step that cancels it.
            }
            if (!second && execution.summary().isCancelling()) {
                throw RunErrors.cleanupWaits(run);
            }
            if (execution.awaitedQueues().isEmpty()) {
                lastServed = Instant.now();
            } else if (lastServed.plus(WORKER_WAIT_LIMIT).isBefore(Instant.now())) {
                String queue = execution.awaitedQueues().get(0);
                throw new CodedException(
                        ErrorCode.RUN_ACTIVE,
                        "run " + run.id() + " will be cancelled once a worker takes it from the queue '" + queue + "'",
                        CodeQueues.isForCode(queue)
                                ? "start a worker " + CodeQueues.needs(queue)
                                : Remedy.START_WORKER.text(queue));
            }
            Threads.pause(CANCEL_POLL_MILLIS);
        }
        RunRecord stopped = execution.toRecord();
        if (stopped.status() == RunStatus.INTERRUPTED) {
            throw new CodedException(
                    ErrorCode.RUN_FINISHED, "run " + run.id() + " is interrupted, and Temporal has already closed it");
        }
        if (stopped.status() != RunStatus.CANCELLED) {
            throw RunErrors.finished(stopped);
        }
    }
}
