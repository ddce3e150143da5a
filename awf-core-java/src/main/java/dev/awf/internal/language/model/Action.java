package dev.awf.internal.language.model;

import dev.awf.internal.base.source.Position;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.expr.CountExpression;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.schema.StateRef;
import dev.awf.internal.language.schema.TemplatedValue;
import dev.awf.internal.language.template.Template;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a state does. A step type runs a {@link Task}; the interpreter runs every other action itself. */
public sealed interface Action {
    /** Has a method for each kind, so that a new kind does not compile until every visitor handles it. */
    interface Visitor<R extends @Nullable Object> {
        R task(Task task);

        R terminal(Terminal terminal);

        R parallel(Parallel parallel);

        R loop(Loop loop);

        R map(ItemMap map);

        R group(Group group);

        R call(Call call);

        R waiting(Wait wait);
    }

    /** As a {@link Visitor} that gives nothing. */
    interface Handler {
        void task(Task task);

        void terminal(Terminal terminal);

        void parallel(Parallel parallel);

        void loop(Loop loop);

        void map(ItemMap map);

        void group(Group group);

        void call(Call call);

        void waiting(Wait wait);
    }

    <R extends @Nullable Object> R accept(Visitor<R> visitor);

    void dispatch(Handler handler);

    /** The states that run inside it: a body or a parallel's branches. */
    List<StateRef> members();

    /** The worktree of its own that it asks for; null if it works where the states around it do. */
    default @Nullable Workspace workspace() {
        return null;
    }

    /** Work for the registered step type of this name, such as a command or an agent. */
    record Task(String type, Settings settings) implements Action {
        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.task(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.task(this);
        }

        @Override
        public List<StateRef> members() {
            return List.of();
        }
    }

    /** The end of a run. */
    record Terminal(
            boolean success,
            @Nullable Template message,
            @Nullable Template result) implements Action {
        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.terminal(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.terminal(this);
        }

        @Override
        public List<StateRef> members() {
            return List.of();
        }
    }

    /** Runs branches concurrently; {@code maxConcurrent} is 0 for no cap. */
    record Parallel(List<StateRef> branches, Strategy strategy, int maxConcurrent) implements Action {
        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.parallel(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.parallel(this);
        }

        @Override
        public List<StateRef> members() {
            return branches;
        }
    }

    /** When a parallel or a map ends, and whether it has succeeded. */
    enum Strategy {
        ALL_SUCCEED,
        ANY_SUCCEED,
        BEST_EFFORT,
        ALL_COMPLETE
    }

    /**
     * A {@code for_each}, which has {@code items}, or a {@code while}.
     *
     * @param condition tested before each round of a {@code while}; null always holds
     * @param until whether the loop goes on while the condition is false
     */
    record Loop(
            List<StateRef> body,
            @Nullable TemplatedValue items,
            @Nullable Condition condition,
            boolean until,
            @Nullable CountExpression maxIterations,
            @Nullable Condition breakWhen)
            implements Action {
        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.loop(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.loop(this);
        }

        @Override
        public List<StateRef> members() {
            return body;
        }
    }

    /**
     * A {@code map}: runs its body for each item, several items at once.
     *
     * @param maxConcurrent null for {@link #DEFAULT_CONCURRENCY}
     * @param maxFailures 0 for no limit
     * @param result null for the output of an item's last state
     */
    record ItemMap(
            List<StateRef> body,
            TemplatedValue items,
            @Nullable CountExpression maxConcurrent,
            Strategy strategy,
            int maxFailures,
            @Nullable Template result,
            @Nullable Workspace workspace)
            implements Action {
        public static final int DEFAULT_CONCURRENCY = 8;
        public static final int MAX_CONCURRENCY = 10_000;

        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.map(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.map(this);
        }

        @Override
        public List<StateRef> members() {
            return body;
        }
    }

    /** Runs its body once, as one state, and then its {@code finalStates}. */
    record Group(
            List<StateRef> body,
            List<StateRef> finalStates,
            @Nullable Workspace workspace) implements Action {
        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.group(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.group(this);
        }

        @Override
        public List<StateRef> members() {
            return body;
        }
    }

    /** A sub-workflow; {@code outputs} gives further names to what it hands back. */
    record Call(
            Template workflow,
            Map<String, TemplatedValue> inputs,
            Map<String, Position> inputKeys,
            Map<String, String> outputs,
            @Nullable Workspace workspace)
            implements Action {
        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.call(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.call(this);
        }

        @Override
        public List<StateRef> members() {
            return List.of();
        }
    }

    /** A wait for a length of time, a moment or a signal: exactly one of the three is set. */
    record Wait(
            @Nullable Template duration,
            @Nullable Template until,
            @Nullable Template signal,
            @Nullable Template timeout)
            implements Action {
        public static final String MOMENT_HINT = "write RFC 3339, such as 2031-05-06T07:08:09Z";

        /** The moment that the text of {@code until} names; null if it is not an RFC 3339 time. */
        public static @Nullable Instant moment(String text) {
            try {
                OffsetDateTime time = OffsetDateTime.parse(text.strip().replace(' ', 'T'));
                return time.getYear() < 0 || time.getYear() > 9999 ? null : time.toInstant();
            } catch (DateTimeParseException e) {
                return null;
            }
        }

        @Override
        public <R extends @Nullable Object> R accept(Visitor<R> visitor) {
            return visitor.waiting(this);
        }

        @Override
        public void dispatch(Handler handler) {
            handler.waiting(this);
        }

        @Override
        public List<StateRef> members() {
            return List.of();
        }
    }
}
