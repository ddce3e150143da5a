package dev.awf.internal.journal.history;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.EventSink;
import dev.awf.internal.journal.Remark;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Signal;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.language.model.State;
import dev.awf.internal.spi.Failure;
import dev.awf.internal.spi.LedgerLine;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Question;
import dev.awf.internal.spi.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes one run's events: to the journal first, then to its listener. Safe for any thread. */
public final class RunLog {
    private static final int NOTE_CHARS = 64 << 10;
    private static final int REMARK_CHARS = 4 << 10;
    private final EventSink sink;
    private final EventCodec codec;
    private final Consumer<Event> listener;
    private final Runnable onStored;

    public RunLog(EventSink sink, EventCodec codec, Consumer<Event> listener, Runnable onStored) {
        this.onStored = onStored;
        this.sink = sink;
        this.codec = codec;
        this.listener = listener;
    }

    public Secrets secrets() {
        return codec.spool().secrets();
    }

    public String runId() {
        return sink.runId();
    }

    public void released() {
        emit(Event.Kind.RUN_RELEASED, "", Map.of());
    }

    private void stored(Event event) {
        listener.accept(event);
        onStored.run();
    }

    /**
     * Ends the run, and gives the time of that.
     *
     * @param restart the path of the visit at which a resume would restart, or empty
     */
    public Instant ended(RunRecord.End end, String restart, String cancelledBy) {
        Event event = event(
                end.status() == RunStatus.COMPLETED ? Event.Kind.RUN_COMPLETED : Event.Kind.RUN_FAILED,
                "",
                new DocBuilder()
                        .put("status", end.status().label())
                        .put("exit_code", end.exitCode())
                        .putIfAny("result", end.result())
                        .putIfAny(
                                "error_code",
                                end.cause() == null ? null : end.cause().code().id())
                        .putIfAny(
                                "error",
                                end.cause() == null ? null : end.cause().message())
                        .putIfAny("restart", restart)
                        .putIfAny("cancelled_by", end.status() == RunStatus.CANCELLED ? cancelledBy : "")
                        .build());
        sink.end(event, end);
        stored(event);
        return event.at();
    }

    public void stepStarted(String path, State state) {
        emit(
                Event.Kind.STEP_STARTED,
                path,
                new DocBuilder()
                        .put("name", state.name())
                        .put("type", state.type())
                        .build());
    }

    public void stepPlanned(String path, VisitPlan plan) {
        emit(Event.Kind.STEP_PLANNED, path, codec.write(plan));
    }

    /** {@code attempt} is the one to come. */
    public void stepRetrying(String path, int attempt, Failure failure, Duration wait, Instant until) {
        emit(
                Event.Kind.STEP_RETRYING,
                path,
                new DocBuilder()
                        .put("attempt", attempt)
                        .put("error", seal(failure.message()))
                        .put("wait_ms", wait.toMillis())
                        .put("until", Times.withMillis(Times.roundUp(until)))
                        .build());
    }

    /** {@code timeout} is zero unless the wait fails when its time comes. Gives the event's data. */
    public Doc waitStarted(Wait wait, Duration timeout) {
        Map<String, @Nullable Object> data = new LinkedHashMap<>(wait.toData());
        if (!timeout.isZero()) {
            data.put("timeout_ms", Math.max(1, timeout.toMillis()));
        }
        emit(Event.Kind.WAIT_STARTED, wait.path(), data);
        return new Doc(data);
    }

    /** {@code waited} is how long the visit will have waited for quotas once this wait is over. */
    public void quotaWaitStarted(Wait wait, Duration waited, Failure cause) {
        Map<String, @Nullable Object> data = new LinkedHashMap<>(wait.toData());
        data.put("waited_ms", waited.toMillis());
        data.put("error", seal(cause.message()));
        if (cause.code() == ErrorCode.BUDGET_EXCEEDED) {
            data.put("daily_budget", true);
        }
        emit(Event.Kind.WAIT_STARTED, wait.path(), data);
    }

    /** Commits a line of the ledger, and gives its event. */
    public Event modelCall(Event.Kind kind, String path, LedgerLine line) {
        Event event = event(kind, path, line.toData());
        sink.append(event);
        onStored.run();
        return event;
    }

    public void usage(String path, LedgerLine line, boolean ended) {
        Map<String, @Nullable Object> data = new LinkedHashMap<>(line.toData());
        data.put("ended", ended);
        emit(Event.Kind.USAGE, path, data);
    }

    /** Has the visit take the signal with this number in the store, in one commit. Gives the event's data. */
    public Doc signalTaken(String path, Signal signal, long number) {
        Event event = event(
                Event.Kind.SIGNAL_RECEIVED,
                path,
                new DocBuilder()
                        .put("name", signal.name())
                        .put("by", signal.by())
                        .put("at", Times.withMillis(signal.at()))
                        .put("data", codec.seal(signal.data()))
                        .build());
        sink.take(event, number);
        stored(event);
        return event.data();
    }

    public void deadlineSet(String path, Instant until) {
        sink.appendWithNext(event(Event.Kind.STEP_DEADLINE, path, Map.of("until", Times.withMillis(until))));
    }

    /** It shares the commit of the visit's result. Users' text in it must have been sealed. */
    public void compensationPlanned(Compensation compensation) {
        sink.appendWithNext(event(
                Event.Kind.COMPENSATION_PLANNED,
                compensation.path(),
                compensation.data().fields()));
    }

    /** {@code path} is that of the call, group or item; empty for the run's own workflow. */
    public void cleanupStarted(String path, Map<String, @Nullable Object> ending) {
        emit(Event.Kind.CLEANUP_STARTED, path, ending);
    }

    public void stepExecuted(String path, State state, Outcome outcome) {
        emit(Event.Kind.STEP_EXECUTED, path, codec.write(state, outcome));
    }

    /**
     * The end of one step is nearly always followed at once by the start of the next, so the two share a commit. A
     * caller that goes on to do anything else, such as to wait or to run a hook, must {@link #flush} first.
     */
    public void stepEnded(String path, State state, Outcome outcome) {
        Event.Kind kind = outcome.result().succeeded() ? Event.Kind.STEP_COMPLETED : Event.Kind.STEP_FAILED;
        appendWithNext(event(kind, path, codec.write(state, outcome)));
    }

    /** It shares the commit of what the item does first. */
    public void itemStarted(String path, State map, int index, int total, @Nullable Object item) {
        appendWithNext(event(
                Event.Kind.ITEM_STARTED,
                path,
                new DocBuilder()
                        .put("name", map.name())
                        .put("index", index)
                        .put("total", total)
                        .put("item", codec.seal(item))
                        .build()));
    }

    /** As with {@link #stepEnded}, the caller must see to a commit. */
    public void itemEnded(String path, ItemEnd end) {
        Event.Kind kind = end.status() == Status.COMPLETED ? Event.Kind.ITEM_COMPLETED : Event.Kind.ITEM_FAILED;
        appendWithNext(event(kind, path, end.toData(codec)));
    }

    private void appendWithNext(Event event) {
        sink.appendWithNext(event);
        listener.accept(event);
    }

    public void flush() {
        sink.flush();
        onStored.run();
    }

    public void traced(String traceparent) {
        sink.appendWithNext(event(Event.Kind.TRACED, "", Map.of("traceparent", traceparent)));
    }

    /** An event within a step that only those who follow the run care about. Long text in it is cut. */
    public void note(Event.Kind kind, String path, Map<String, @Nullable Object> data) {
        Secrets secrets = secrets();
        emit(kind, path, Values.map(Values.mapText(data, text -> seal(Values.cut(secrets.mask(text), NOTE_CHARS)))));
    }

    /** The event has no path, since it is no part of a visit's progress. It shares the next commit. */
    public void remark(Remark kind, String about, String text) {
        String shown = seal(Values.cut(secrets().mask(text), REMARK_CHARS));
        sink.appendWithNext(event(Event.Kind.REMARK, "", Map.of("kind", kind.label(), "about", about, "text", shown)));
    }

    public Question asked(String id, String path, String prompt, List<String> options, @Nullable Instant deadline) {
        Question question = new Question(id, path, secrets().mask(prompt), options, deadline);
        Event event = event(
                Event.Kind.INPUT_REQUIRED,
                path,
                new DocBuilder()
                        .put("prompt_id", id)
                        .put("prompt", seal(question.prompt()))
                        .put("options", options)
                        .putIfAny("deadline", deadline == null ? null : Times.withMillis(deadline))
                        .build());
        sink.ask(event, question);
        stored(event);
        return question;
    }

    public void answered(Question question, Question.Answer answer) {
        Event event = event(
                Event.Kind.INPUT_RECEIVED,
                question.path(),
                new DocBuilder()
                        .put("prompt_id", question.id())
                        .put("verdict", seal(answer.verdict()))
                        .putIfAny("comment", seal(answer.comment()))
                        .put("by", answer.by())
                        .build());
        sink.accept(event, question.id());
        stored(event);
    }

    public void memo(String path, Map<String, @Nullable Object> data) {
        emit(Event.Kind.MEMO, path, Values.map(secrets().sealLongValues(data)));
    }

    public void processStarted(String path, int group) {
        emit(Event.Kind.PROCESS_STARTED, path, Map.of("group", group));
    }

    /** A chunk of live output, which the caller has masked, since a secret may straddle two. */
    public void liveOutput(String path, Channel channel, String masked) {
        emit(Event.Kind.LIVE_OUTPUT, path, Map.of("stream", channel.label(), "text", masked));
    }

    /** As {@link #liveOutput}, but stored, with the next commit. */
    public void output(String path, Channel channel, String masked, boolean last) {
        sink.appendWithNext(event(
                Event.Kind.OUTPUT,
                path,
                new DocBuilder()
                        .put("stream", channel.label())
                        .put("text", masked)
                        .putIfAny("truncated", last)
                        .build()));
    }

    public void rounds(String path, int total) {
        emit(Event.Kind.ROUNDS, path, Map.of("total", total));
    }

    /** The counts are of the items that had ended before this execution; {@code underway} has those that it continues. */
    public void items(String path, int total, int completed, int failed, Map<String, @Nullable Object> underway) {
        emit(
                Event.Kind.ROUNDS,
                path,
                new DocBuilder()
                        .put("total", total)
                        .put("completed", completed)
                        .put("failed", failed)
                        .put("underway", codec.seal(underway))
                        .build());
    }

    public void message(String text) {
        say(Event.Kind.MESSAGE, text);
    }

    public void warn(String text) {
        say(Event.Kind.WARNING, text);
    }

    public void detail(String text) {
        say(Event.Kind.DETAIL, text);
    }

    private void say(Event.Kind kind, String text) {
        emit(kind, "", Map.of("text", secrets().mask(text)));
    }

    private String seal(String text) {
        return secrets().seal(text);
    }

    private void emit(Event.Kind kind, String path, Map<String, @Nullable Object> data) {
        Event event = event(kind, path, data);
        if (kind.audience() != Event.Audience.LISTENERS) {
            sink.append(event);
            onStored.run();
        }
        if (kind.audience() != Event.Audience.RESUME) {
            listener.accept(event);
        }
    }

    static Event event(Event.Kind kind, String path, Map<String, @Nullable Object> data) {
        return new Event(kind, Instant.ofEpochMilli(System.currentTimeMillis()), path, new Doc(data));
    }
}
