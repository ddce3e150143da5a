package dev.awf.internal.journal;

import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.EvaluationException;
import java.time.Instant;
import java.util.Map;

/**
 * Something that happened in a run. Its texts are sealed: see {@link Secrets}.
 *
 * @param path the visit that it is about; empty for the run itself
 */
public record Event(Kind kind, Instant at, String path, Doc data) {
    /** The most {@linkplain #liveChars live output} that may wait for one listener. */
    public static final int MAX_BACKLOG_CHARS = 8 << 20;

    /** One about the run itself, as of now. */
    public static Event warning(String text) {
        return new Event(Kind.WARNING, Instant.now(), "", Doc.of(Map.of("text", text)));
    }

    /** Stored {@link Kind#OUTPUT} as a listener would have had it when it came. */
    public Event asLiveOutput() {
        return new Event(Kind.LIVE_OUTPUT, at, path, data);
    }

    public int liveChars() {
        return kind == Kind.LIVE_OUTPUT ? data.text("text").length() : 0;
    }

    /** Who gets to see a kind of event. */
    public enum Audience {
        /** Stored, numbered from 1 and given to listeners. */
        EVERYONE,
        /** Stored, but neither numbered nor given to listeners. */
        RESUME,
        /** Given to listeners alone. */
        LISTENERS
    }

    /** What happened. The ids of stored kinds are part of the stored format. */
    public enum Kind {
        RUN_STARTED("workflow.started", Audience.EVERYONE),
        RUN_RESUMED("workflow.resumed", Audience.EVERYONE),
        RUN_COMPLETED("workflow.completed", Audience.EVERYONE),
        RUN_FAILED("workflow.failed", Audience.EVERYONE),
        STEP_STARTED("step.started", Audience.EVERYONE),
        STEP_RETRYING("step.retrying", Audience.EVERYONE),
        STEP_COMPLETED("step.completed", Audience.EVERYONE),
        STEP_FAILED("step.failed", Audience.EVERYONE),
        /** Some of a step's output, masked. */
        OUTPUT("output", Audience.EVERYONE),
        CALL_STARTED("step.call_workflow.started", Audience.EVERYONE),
        CALL_COMPLETED("step.call_workflow.completed", Audience.EVERYONE),
        USER_MESSAGE("message.user", Audience.EVERYONE),
        ASSISTANT_MESSAGE("message.assistant", Audience.EVERYONE),
        TOOL_CALL("tool.call", Audience.EVERYONE),
        TOOL_RESULT("tool.result", Audience.EVERYONE),
        /** A warning about a step that is worth reading after the run, such as a host that its sandbox has refused. */
        STEP_WARNING("step.warning", Audience.EVERYONE),
        INPUT_REQUIRED("input.required", Audience.EVERYONE),
        INPUT_RECEIVED("input.received", Audience.EVERYONE),
        /** A {@code wait} has begun: the data of its {@link Wait} and, if its time is a timeout, {@code timeout_ms}. */
        WAIT_STARTED("step.waiting", Audience.EVERYONE),
        SIGNAL_RECEIVED("signal.received", Audience.EVERYONE),

        /** A map's item, whose path is like {@code each[3]}: {@code name} (the map's), {@code index}, {@code total}, {@code item}. */
        ITEM_STARTED("item.started", Audience.EVERYONE),
        /** {@code index}, {@code status} and, where it has them, {@code result}, {@code branch} and {@code usage}. */
        ITEM_COMPLETED("item.completed", Audience.EVERYONE),
        /** As {@link #ITEM_COMPLETED}, for one that has been cancelled or has an {@code error}. */
        ITEM_FAILED("item.failed", Audience.EVERYONE),
        /** When the {@code timeout} of a state that encloses others runs out. */
        STEP_DEADLINE("step.deadline", Audience.RESUME),
        /** A visit has succeeded, with all that its {@code compensate} state will see. */
        COMPENSATION_PLANNED("compensation.planned", Audience.RESUME),
        /** How a workflow has ended, ahead of its compensations and its {@code finally}. */
        CLEANUP_STARTED("cleanup.started", Audience.RESUME),
        /** A process that was stopping has let go of the run, so the next takeover follows no crash. */
        RUN_RELEASED("workflow.released", Audience.RESUME),
        /** The run's first span, which its continuations link to. */
        TRACED("trace.started", Audience.RESUME),
        /** A loop's items and limit, or a call's workflow. */
        STEP_PLANNED("step.planned", Audience.RESUME),
        /** A result that has still to go through its state's post hooks. */
        STEP_EXECUTED("step.executed", Audience.RESUME),
        PROCESS_STARTED("process.started", Audience.RESUME),
        /** A line of the ledger, as it is known before its call. */
        MODEL_CALL_STARTED("model_call.started", Audience.RESUME),
        /** The same line, with what the call has used. */
        MODEL_CALL_ENDED("model_call.ended", Audience.RESUME),
        /** A line of the ledger each time that it changes. The last for a call has {@code ended}. */
        USAGE("usage", Audience.LISTENERS),
        /** What a step type keeps for itself, such as the turns of an agent's session. */
        MEMO("step.memo", Audience.RESUME),
        /** What is kept for people to read and changes nothing: a {@link Remark}'s {@code kind}, {@code about} and {@code text}. */
        REMARK("remark", Audience.RESUME),
        /** All of a step's output as it comes, masked, where {@link #OUTPUT} has only its start. */
        LIVE_OUTPUT("output", Audience.LISTENERS),
        /**
         * The {@code total} of a loop's rounds or a map's items. A map adds how many had {@code completed} and
         * {@code failed} before, and by their paths those that are {@code underway}.
         */
        ROUNDS("loop.rounds", Audience.LISTENERS),
        /** A hook's {@code log}, or a terminal's {@code message}. */
        MESSAGE("message", Audience.LISTENERS),
        WARNING("warning", Audience.LISTENERS),
        DETAIL("detail", Audience.LISTENERS);

        private final String id;
        private final Audience audience;

        Kind(String id, Audience audience) {
            this.id = id;
            this.audience = audience;
        }

        public static Kind of(String id) {
            for (Kind kind : values()) {
                if (kind.id.equals(id)) {
                    return kind;
                }
            }
            throw new EvaluationException("unknown event '" + id + "'");
        }

        public String id() {
            return id;
        }

        public boolean isModelCall() {
            return this == MODEL_CALL_STARTED || this == MODEL_CALL_ENDED;
        }

        public boolean endsStep() {
            return this == STEP_COMPLETED || this == STEP_FAILED;
        }

        public boolean endsRun() {
            return this == RUN_COMPLETED || this == RUN_FAILED;
        }

        public Audience audience() {
            return audience;
        }
    }
}
