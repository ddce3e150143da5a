package dev.awf.internal.journal.history;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.journal.Event;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Status;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One visit to a state, as the journal has it. Each item of a map is one too, with the name and type of its map. */
public final class Visit {
    static final String MAP = "map";

    private final String path;
    private final String state;
    private final String type;
    final List<Visit> children = new ArrayList<>();
    final Map<Integer, Instant> processGroups = new HashMap<>();
    Instant startedAt;
    int attempt = 1;
    int firstAttempt = 1;
    long summarizedRounds;
    boolean underway;
    boolean announced;
    boolean takesEditedItems;
    String itemsWarning = "";
    String question = "";

    @Nullable
    Doc plan;

    @Nullable
    Doc executed;

    @Nullable
    Event end;

    @Nullable
    VisitSummary summary;

    /** By the scope of each attempt that has one. */
    Map<String, Cleanup> cleanups = Map.of();

    @Nullable
    Event retrying;

    @Nullable
    Doc waiting;

    @Nullable
    Doc quotaWait;

    @Nullable
    Doc signal;

    /** That of its question or, if it encloses other visits, of its timeout. */
    @Nullable
    Instant deadline;

    Visit(String path, String state, String type, Instant startedAt) {
        this.path = path;
        this.state = state;
        this.type = type;
        this.startedAt = startedAt;
    }

    public String path() {
        return path;
    }

    /** The items of a map share a scope that no state's visit has. */
    public String scope() {
        return isItem() ? path.substring(0, path.lastIndexOf('[') + 1) : VisitPaths.scope(path);
    }

    public String state() {
        return state;
    }

    public String type() {
        return type;
    }

    public Instant startedAt() {
        return startedAt;
    }

    /** The visits directly inside it, of all its attempts, in order of starting. */
    public List<Visit> children() {
        return children;
    }

    /** Its children, and then the visits of its {@code finally}: all whose results it leaves behind. */
    public List<Visit> contents() {
        Cleanup cleanup = cleanup();
        if (cleanup == null) {
            return children;
        }
        List<Visit> all = new ArrayList<>(children);
        cleanup.visits().stream()
                .filter(visit -> VisitPaths.undoNumber(visit.path) < 0)
                .forEach(all::add);
        return all;
    }

    /** Those of its children that belong to its latest attempt. */
    public List<Visit> currentChildren() {
        return children.stream()
                .filter(child -> VisitPaths.isInAttempt(child.path, path, attempt))
                .toList();
    }

    /** What the children that a {@link Checkpoint} has dropped left behind; null if it has dropped none. */
    public @Nullable VisitSummary summary() {
        return summary;
    }

    /** How many rounds of its latest attempt are in its {@link #summary}. */
    public long summarizedRounds() {
        return summarizedRounds;
    }

    boolean isCall() {
        return type.equals("call_workflow");
    }

    public boolean isItem() {
        return VisitPaths.isItem(path);
    }

    boolean isMap() {
        return type.equals(MAP) && !isItem();
    }

    /** Whether the states inside it leave no results or counts to those after it. */
    public boolean hidesContents() {
        return isCall() || type.equals(MAP);
    }

    boolean isLoop() {
        return type.equals("for_each") || type.equals("while");
    }

    /** The number of its latest attempt. */
    public int attempt() {
        return attempt;
    }

    /** The number of the attempt from which its {@code max_attempts} count. */
    public int firstAttempt() {
        return firstAttempt;
    }

    /** When its latest attempt was to begin; null unless that follows a failure. */
    public @Nullable Instant retryAt() {
        if (retrying == null) {
            return null;
        }
        Doc data = retrying.data();
        return data.has("until")
                ? Times.parseRfc3339(data.text("until"))
                : retrying.at().plusMillis(data.whole("wait_ms"));
    }

    /** The data of the event with which it last began to wait for a quota, in any attempt; null if it never has. */
    public @Nullable Doc quotaWait() {
        return quotaWait;
    }

    /** The data of the event with which its {@code wait} began; null if none has. */
    public @Nullable Doc waiting() {
        return waiting;
    }

    /** The data of the event with which it took a signal; null if it has taken none. */
    public @Nullable Doc signal() {
        return signal;
    }

    /** The deadline that it had, if any. Only the first attempt after a resume gets it. */
    public @Nullable Instant takeDeadline() {
        Instant had = deadline;
        deadline = null;
        return had;
    }

    /** That of its latest attempt, if it is a call, group, item or the run itself; null until its body has ended. */
    public @Nullable Cleanup cleanup() {
        return cleanups.get(innerScope());
    }

    /** The scope of its latest attempt, unless it is a loop or a map. */
    public String innerScope() {
        return path.isEmpty() ? "" : VisitPaths.inside(path, attempt);
    }

    void addCleanup(String scope, Cleanup cleanup) {
        cleanups = new HashMap<>(cleanups);
        cleanups.put(scope, cleanup);
    }

    /** Whether its children run side by side, so that none follows another. */
    boolean isFanOut() {
        return type.equals("parallel") || isMap();
    }

    boolean encloses() {
        return isCall() || isLoop() || isFanOut() || type.equals("group");
    }

    /** Whether it had got past its pre hooks to work that a resume keeps. */
    public boolean isUnderway() {
        return underway;
    }

    /** The process groups that it started and may have left running, with the time of each. */
    public Map<Integer, Instant> processGroups() {
        return processGroups;
    }

    /** Whether its start has been told, and no end since. */
    public boolean isAnnounced() {
        return announced;
    }

    public boolean hasQuestion() {
        return !question.isEmpty();
    }

    /** The id of the question that it was waiting on, or empty. Only the first attempt after a resume gets it. */
    public String takeQuestion() {
        String id = question;
        question = "";
        return id;
    }

    public @Nullable Doc plan() {
        return plan;
    }

    /** Whether this resume has found that the loop's list is edited, and is to replace the one in its plan. */
    public boolean takesEditedItems() {
        return takesEditedItems;
    }

    /** What to tell of an edit of the loop's list; mostly empty. */
    public String itemsWarning() {
        return itemsWarning;
    }

    /** The workflow that it calls; null unless it is a call that got that far. */
    public VisitPlan.@Nullable Callee callee() {
        return plan != null && plan.has("workflow") ? EventCodec.callee(plan) : null;
    }

    /** Its result, if it was stopped during its post hooks. */
    public @Nullable Doc executed() {
        return executed;
    }

    /** The event that ended it; null while it is open. */
    public @Nullable Event end() {
        return end;
    }

    /** Its status, failure and route, without its output; null while it is open. */
    public @Nullable Outcome outcome() {
        return end == null ? null : EventCodec.outcome(end.data());
    }

    public @Nullable Outcome executedOutcome() {
        return executed == null ? null : EventCodec.outcome(executed);
    }

    public boolean hasSucceeded() {
        return end != null && end.data().text("status").equals(Status.COMPLETED.label());
    }

    /** Whether it ran to its end, well or not. A cancelled visit did not. */
    public boolean isFinished() {
        return end != null && !end.data().text("status").equals(Status.CANCELLED.label());
    }
}
