package dev.awf.internal.runtime.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Digests;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.journal.KeyRequest;
import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.Receipt;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.language.model.Concurrency;
import dev.awf.internal.language.model.WorkflowModel;
import dev.awf.internal.runtime.executor.RunTags;
import dev.awf.internal.runtime.request.RunRequest;
import dev.awf.internal.spi.Question;
import dev.awf.internal.spi.Usage;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The facts about a run that a list shows without reading its history. */
public record RunSummary(Doc data) {
    private static final int DIGEST_CHARS = 24;

    static RunSummary of(WorkflowModel workflow, Path directory, RunRequest request, RunTags tags, Doc startData) {
        Receipt receipt = request.receipt();
        return new RunSummary(new Doc(new DocBuilder()
                .put("name", workflow.name())
                .put("ran_as", workflow.origin().name())
                .put("directory", directory.toString())
                .put("trigger", request.trigger())
                .put("user", request.user())
                .putIfAny("request", receipt == null ? null : receipt.digest())
                .putIfAny("labels", tags.labels())
                .put("inputs", inputDigests(startData))
                .putIfAny("listed_inputs", ListedInputs.of(startData))
                .put("status", RunStatus.QUEUED.label())
                .build()));
    }

    /** The digest of each input of a start that is no secret, by name. A value itself may be too long for a list. */
    static Map<String, @Nullable Object> inputDigests(Doc startData) {
        DocBuilder digests = new DocBuilder();
        startData.child("inputs").fields().forEach((name, value) -> {
            if (!Secrets.isSecretName(name) && !startData.texts("withheld").contains(name)) {
                digests.put(name, inputDigest(value instanceof String text ? text : Json.write(value)));
            }
        });
        return digests.build();
    }

    static String inputDigest(String value) {
        return Digests.sha256(value).substring(0, DIGEST_CHARS);
    }

    /** The summary of a run that cannot be decrypted, from the attributes that are stored in clear. */
    public static RunSummary undecrypted(String workflowName, String status) {
        return new RunSummary(new Doc(Map.of("name", workflowName, "status", status)));
    }

    public String workflowName() {
        return data.text("name");
    }

    /** The status that the run last published. It is out of date if the execution was terminated from outside. */
    public RunStatus status() {
        return Arrays.stream(RunStatus.values())
                .filter(status -> status.label().equals(data.text("status")))
                .findFirst()
                .orElse(RunStatus.QUEUED);
    }

    /** A copy with what the start or resume of an execution decides about where it runs. */
    RunSummary placed(WorkflowModel workflow, Doc bundle, SharedVolume volume) {
        Map<String, @Nullable Object> next = new LinkedHashMap<>(data.fields());
        next.keySet().removeAll(List.of("version", "queue_suffix", "inline"));
        next.putAll(new DocBuilder()
                .putIfAny("version", workflow.version())
                .putIfAny("queue_suffix", WorkflowBundle.queueSuffix(bundle))
                .putIfAny("inline", !volume.exists())
                .build());
        return new RunSummary(new Doc(next));
    }

    /** The run's own task queue, given that of its client or of the run that it continues or repeats. */
    public String queue(String given) {
        return CodeQueues.of(given, data.text("queue_suffix"));
    }

    /** Whether the run has no shared volume, and so keeps to the {@link InlineLimit}. */
    public boolean isInline() {
        return data.flag("inline");
    }

    /** The digest of the request that started it, if that had a {@link Receipt}. */
    String request() {
        return data.text("request");
    }

    boolean isOf(String workflow) {
        return workflow.equals(workflowName()) || workflow.equals(data.text("ran_as"));
    }

    Instant startedAt(Instant ofExecution) {
        return data.has("started_at") ? ClusterCodec.time(data, "started_at") : ofExecution;
    }

    List<Question> questions() {
        return data.children("questions").stream().map(ClusterCodec::question).toList();
    }

    /** The failure of AWF itself that interrupted the run; null if there was none. */
    @Nullable
    CodedException engineError() {
        return data.has("trouble") ? ClusterCodec.error(data.child("trouble")) : null;
    }

    /** A copy with this status and these questions, and without an end or an engine error. */
    RunSummary at(Instant startedAt, Instant now, RunStatus status, List<Question> questions) {
        Map<String, @Nullable Object> next = new LinkedHashMap<>(data.fields());
        next.keySet().removeAll(List.of("end", "trouble", "waits", "due_at", "cancelling", "closes", "behind"));
        next.put("started_at", startedAt.toEpochMilli());
        next.put("updated_at", now.toEpochMilli());
        next.put("status", status.label());
        next.put("questions", questions.stream().map(ClusterCodec::write).toList());
        return new RunSummary(new Doc(next));
    }

    /** {@code times} are the {@link OpenQuestions#closingTimes}. */
    RunSummary closing(Map<String, @Nullable Object> times) {
        return times.isEmpty() ? this : with("closes", times);
    }

    /** Whether the timeout of a state around the question has passed. */
    boolean isClosed(Question question, Instant now) {
        Doc times = data.child("closes");
        return times.has(question.id()) && !now.isBefore(ClusterCodec.time(times, question.id()));
    }

    RunSummary waiting(List<Wait> waits, @Nullable Instant dueAt, boolean cancelling) {
        RunSummary next =
                with("waits", waits.stream().map(Wait::toData).toList()).with("cancelling", cancelling);
        return dueAt == null ? next : next.with("due_at", dueAt.toEpochMilli());
    }

    /** The waits of a waiting run, without its questions. */
    List<Wait> waits() {
        return data.children("waits").stream().map(Wait::of).toList();
    }

    @Nullable
    Instant dueAt() {
        return data.has("due_at") ? ClusterCodec.time(data, "due_at") : null;
    }

    /** Whether a waiting run has been cancelled, so that what waits is its clean-up. */
    boolean isCancelling() {
        return data.flag("cancelling");
    }

    /** Empty for a run that an earlier release has started. */
    Map<String, String> listedInputs() {
        return ClusterCodec.texts(data.child("listed_inputs"));
    }

    Map<String, String> labels() {
        return ClusterCodec.texts(data.child("labels"));
    }

    private RunRecord.Details details(boolean waiting) {
        List<Wait> all = new ArrayList<>(waits());
        questions().forEach(asked -> all.add(new Wait(Wait.Kind.APPROVAL, asked.path(), asked.deadline(), "")));
        return new RunRecord.Details(
                labels(),
                data.text("key"),
                waiting ? all : List.of(),
                waiting ? dueAt() : null,
                "",
                OwnerKind.SERVER,
                false,
                Usage.of(data.child("usage")),
                data.text("version"));
    }

    /** A copy with this concurrency key. A run's key stays on the task queue on which the run began. */
    RunSummary withKey(KeyRequest key, String queue) {
        return key.key().isEmpty() && !data.has("key")
                ? this
                : with("key", key.key())
                        .with("on_conflict", key.onConflict().name())
                        .with("key_queue", data.has("key_queue") ? data.text("key_queue") : queue);
    }

    /** A copy whose key, if it has one, is on the same task queue as that of the run which it repeats. */
    RunSummary withKeyQueueOf(RunSummary earlier) {
        return data.has("key") && earlier.data.has("key_queue")
                ? with("key_queue", earlier.data.text("key_queue"))
                : this;
    }

    KeyRequest key() {
        return data.has("key")
                ? new KeyRequest(data.text("key"), Concurrency.OnConflict.valueOf(data.text("on_conflict")))
                : KeyRequest.NONE;
    }

    ClusterKey keyOn(Cluster cluster) {
        return new ClusterKey(cluster, data.text("key_queue"), data.text("key"));
    }

    /** The run that holds the key for which this one is queued; else empty. */
    String behind() {
        return data.text("behind");
    }

    RunSummary behind(String holder) {
        return holder.isEmpty() ? this : with("behind", holder);
    }

    RunSummary spending(Usage total) {
        return total.isNone() ? this : with("usage", total.toData());
    }

    boolean hasSpent(Usage total) {
        Usage shown = Usage.of(data.child("usage"));
        return shown.tokens() == total.tokens() && shown.costUsd().compareTo(total.costUsd()) == 0;
    }

    RunSummary ended(RunRecord.End end) {
        RunRecord.Cause cause = end.cause();
        DocBuilder fields = new DocBuilder().put("exit_code", end.exitCode()).put("result", end.result());
        if (end.unmaskedResult() != null && !end.unmaskedResult().equals(end.result())) {
            fields.put("unmasked_result", end.unmaskedResult());
        }
        if (cause != null) {
            fields.put("code", cause.code().id())
                    .put("message", cause.message())
                    .put("step", cause.step())
                    .put("hint", cause.hint());
        }
        return with("end", fields.build());
    }

    RunSummary withEngineError(CodedException engineError, Secrets secrets) {
        return with("trouble", ClusterCodec.write(engineError, secrets));
    }

    private RunSummary with(String key, Object value) {
        Map<String, @Nullable Object> next = new LinkedHashMap<>(data.fields());
        next.put(key, value);
        return new RunSummary(new Doc(next));
    }

    /** A run whose execution has closed without publishing an end is interrupted. */
    RunRecord toRecord(String id, Instant executionStart, @Nullable Instant closedAt) {
        RunStatus status = closedAt == null || status().hasEnded() ? status() : RunStatus.INTERRUPTED;
        Instant updatedAt = data.has("updated_at") && (closedAt == null || status.hasEnded())
                ? ClusterCodec.time(data, "updated_at")
                : requireNonNullElse(closedAt, executionStart);
        return new RunRecord(
                id,
                workflowName(),
                Path.of(data.text("directory")),
                new RunRecord.Starter(data.text("trigger"), data.text("user")),
                status,
                startedAt(executionStart),
                updatedAt,
                "",
                status.hasEnded() ? end() : null,
                details(status == RunStatus.WAITING));
    }

    /** The same record with its result in clear, for the program that has waited for it. */
    RunRecord unmasked(RunRecord run) {
        RunRecord.End end = run.end();
        Doc stored = data.child("end");
        return end == null || !stored.has("unmasked_result")
                ? run
                : run.stopped(
                        run.status(),
                        run.updatedAt(),
                        new RunRecord.End(
                                end.status(), end.exitCode(), end.result(), null, stored.text("unmasked_result")));
    }

    private RunRecord.End end() {
        Doc end = data.child("end");
        RunRecord.Cause cause = end.has("code")
                ? new RunRecord.Cause(
                        ErrorCode.of(end.text("code")), end.text("message"), end.text("step"), end.text("hint"), null)
                : null;
        return new RunRecord.End(
                status(), end.integer("exit_code"), end.has("result") ? end.text("result") : null, cause);
    }

    /** The code of the error that ended or interrupted the run; empty if there is none. */
    public String errorCode() {
        return data.child(data.has("trouble") ? "trouble" : "end").text("code");
    }
}
