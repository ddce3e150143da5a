package dev.awf.internal.journal.history;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.language.model.Origin;
import dev.awf.internal.spi.Memo;
import dev.awf.internal.spi.Outcome;
import dev.awf.internal.spi.Route;
import dev.awf.internal.spi.Usage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The visits of one run that still count: its events, added up, less what resumes have forgotten. */
public final class History {
    final VisitTree tree = new VisitTree();
    private final List<Map.Entry<Visit, Event>> memos = new ArrayList<>();
    final Map<String, VisitSummary> summaries = new HashMap<>();
    boolean seamless;
    final CompensationLog compensations = new CompensationLog();

    /** How often work has been undone and resumed, and how often a workflow has been reopened after its clean-up. */
    int keyRenewals;

    int reopenings;

    /** Gives the memos of a history that has been read from a checkpoint; null if it has all of its events. */
    @Nullable
    Supplier<List<Event>> storedMemos;

    boolean hasCalleeSecrets;
    Doc start = Doc.of(null);
    Doc latestInputs = Doc.of(null);
    String firstTrace = "";
    int fruitlessTakeovers;
    boolean released;
    private Doc end = Doc.of(null);

    /** Null until the run has a model call, so that a run without agents loads none of it. */
    volatile @Nullable Ledger ledger;

    public static History read(RunStore journal, String id) {
        History history = new History();
        journal.read(id, history::apply);
        return history;
    }

    /** Enough for what never changes, such as the {@link #origin}. */
    public static History ofFirstEvent(RunStore journal, String id) {
        History history = new History();
        journal.readAfter(id, 0, 1).forEach(first -> history.apply(first.event()));
        return history;
    }

    public static Origin originOf(RunStore journal, String id) {
        return ofFirstEvent(journal, id).origin();
    }

    /** Adds the run's next event. */
    public void apply(Event event) {
        Doc data = event.data();
        Visit visit = tree.atOrRoot(event.path());
        switch (event.kind()) {
            case RUN_STARTED -> {
                start = data;
                latestInputs = data;
            }
            case RUN_RESUMED -> {
                latestInputs = data;
                end = Doc.of(null);
                visits().forEach(each -> each.processGroups.clear());
                root().processGroups.clear();
                fruitlessTakeovers = data.flag("takeover") ? fruitlessTakeovers + (released ? 0 : 1) : 0;
                released = false;
                rewind(Rewind.of(data));
            }
            case RUN_RELEASED -> released = true;
            case RUN_COMPLETED, RUN_FAILED -> ended(data);
            case STEP_STARTED -> started(event, data.text("type"));
            case ITEM_STARTED -> started(event, Visit.MAP);
            case STEP_RETRYING -> {
                visit.attempt = data.integer("attempt");
                visit.plan = null;
                visit.summarizedRounds = 0;
                // A rerun grants max_attempts anew, and has no delay to sit out.
                visit.retrying = isCopied(event) ? null : event;
                visit.firstAttempt = isCopied(event) ? visit.attempt : visit.firstAttempt;
                visit.waiting = null;
                visit.signal = null;
                visit.deadline = null;
                visit.question = "";
            }
            case INPUT_REQUIRED -> {
                visit.question = data.text("prompt_id");
                visit.deadline = data.has("deadline") ? Times.parseRfc3339(data.text("deadline")) : null;
                progress(visit);
            }
            case WAIT_STARTED -> {
                visit.waiting = data;
                visit.quotaWait = data.has("waited_ms") ? data : null;
                progress(visit);
            }
            case SIGNAL_RECEIVED -> visit.signal = data;
            case STEP_DEADLINE -> visit.deadline = Times.parseRfc3339(data.text("until"));
            case COMPENSATION_PLANNED -> compensations.add(Compensation.of(event.path(), data));
            case CLEANUP_STARTED -> visit.addCleanup(visit.innerScope(), new Cleanup(data, new ArrayList<>()));
            case MODEL_CALL_STARTED, MODEL_CALL_ENDED -> ledger().add(event);
            case MEMO -> {
                memos.add(Map.entry(visit, event));
                if (Ledger.isLine(event)) {
                    ledger().add(event);
                }
            }
            case TRACED -> firstTrace = data.text("traceparent");
            case STEP_PLANNED -> {
                visit.plan = data;
                hasCalleeSecrets |= data.has("secret_inputs");
                visit.takesEditedItems = false;
                visit.itemsWarning = "";
            }
            case STEP_EXECUTED -> {
                visit.executed = data;
                progress(visit);
            }
            case STEP_COMPLETED, STEP_FAILED, ITEM_COMPLETED, ITEM_FAILED -> {
                visit.end = event;
                visit.announced = false;
                visit.question = "";
                fruitlessTakeovers = visit.isFinished() ? 0 : fruitlessTakeovers;
                compensations.noteEnd(visit);
                visit.processGroups.clear();
            }
            case PROCESS_STARTED -> visit.processGroups.put(data.integer("group"), event.at());
            default -> {}
        }
    }

    /** A lack of memory stops a run at any point, as a kill does. So it goes on as after a kill. */
    private void ended(Doc data) {
        if (!data.text("error_code").equals(ErrorCode.OUT_OF_MEMORY.id())) {
            end = data;
            visits().forEach(each -> each.question = "");
        }
    }

    private void started(Event event, String type) {
        Visit parent = tree.parentOf(event.path());
        Visit visit = at(event.path());
        if (visit == null) {
            visit = new Visit(event.path(), event.data().text("name"), type, event.at());
            tree.add(visit, parent);
        }
        visit.announced = true;
        if (!isCopied(event)) { // What a rerun leaves open starts from its pre hooks.
            progress(parent);
        }
    }

    private static boolean isCopied(Event event) {
        return event.data().flag(KeptEvents.KEPT) || event.data().flag(KeptEvents.REOPENED);
    }

    /** What it had started until now has ended, and whatever that left in the background is meant to live on. */
    private static void progress(Visit visit) {
        visit.underway = true;
        visit.processGroups.clear();
    }

    /** Applies a resume's decision, as reading its event will. */
    void rewind(Rewind rewind) {
        tree.remove(rewind.forget()).forEach(compensations::forget);
        for (String path : rewind.reopen()) {
            Visit visit = tree.atOrRoot(path);
            if (visit.isFinished()) { // Its post hooks have run, so it starts over from its pre hooks.
                visit.executed = null;
                visit.underway = false;
            }
            visit.end = null;
        }
        for (String scope : rewind.cleanups()) {
            Visit owner = tree.parentOf(scope);
            owner.cleanups = new HashMap<>(owner.cleanups);
            owner.cleanups.remove(scope);
            reopenings++;
        }
        renew(rewind.renews());
    }

    private void renew(Set<Rewind.Renewal> renewals) {
        keyRenewals += renewals.contains(Rewind.Renewal.KEYS) ? 1 : 0;
        for (Visit visit : renewals.isEmpty() ? List.<Visit>of() : visits()) {
            if (visit.end == null && renewals.contains(Rewind.Renewal.ATTEMPTS)) {
                visit.firstAttempt = visit.attempt;
                visit.quotaWait = null;
                visit.retrying = null;
            }
            if (visit.encloses() && renewals.contains(Rewind.Renewal.TIMEOUTS)) {
                visit.deadline = null;
            }
        }
    }

    public @Nullable Visit at(String path) {
        return tree.at(path);
    }

    /** The visits of one scope, in order of starting. */
    public List<Visit> in(String scope) {
        return tree.in(scope);
    }

    /** What a {@link Checkpoint} has dropped from the start of a workflow's top level; null if nothing. */
    public @Nullable VisitSummary summaryBefore(String scope) {
        return summaries.get(scope);
    }

    /** Whether the run only changes executions, so that nothing that it has begun is to begin again. */
    public boolean isSeamless() {
        return seamless;
    }

    /** Every visit and item, in order of starting. */
    public Collection<Visit> visits() {
        return tree.all();
    }

    /** The run itself as a visit: its children are the top level, its processes those of the workflow's hooks. */
    public Visit root() {
        return tree.root();
    }

    /** The run's model calls. Unlike the rest of a history, it is kept up to date while the run executes. */
    public synchronized Ledger ledger() {
        Ledger made = ledger == null ? new Ledger() : ledger;
        ledger = made;
        return made;
    }

    /** What the model calls at this path, and inside it, have used. The run's own path is empty. */
    public Usage spentWithin(String path) {
        return ledger == null ? Usage.NONE : ledger().at(path).usage();
    }

    /** Every memo, those of forgotten visits too. */
    public List<Memo> memos(Secrets secrets) {
        if (storedMemos != null) {
            return storedMemos.get().stream()
                    .map(event -> {
                        Visit visit = at(event.path());
                        return memo(
                                event, visit != null && !event.at().isBefore(visit.startedAt) ? visit : null, secrets);
                    })
                    .toList();
        }
        return memos.stream()
                .map(memo -> memo(memo.getValue(), memo.getKey(), secrets))
                .toList();
    }

    private Memo memo(Event event, @Nullable Visit writer, Secrets secrets) {
        return new Memo(
                event.path(),
                Doc.of(Values.mapText(event.data().fields(), secrets::open)),
                writer != null && writer.equals(at(event.path())) && !writer.isFinished());
    }

    /** The compensations that nothing has tried yet, oldest first. */
    public List<Compensation> pendingCompensations() {
        return compensations.pending();
    }

    /** The highest number that a compensation has had. */
    public long compensationCount() {
        return compensations.count();
    }

    /**
     * What the idempotency key of a visit is made from. It is the path, until the same path stands for new work: after
     * a resume that follows an undoing or, in a clean-up, after any resume that has its workflow end again.
     */
    public String workName(String path) {
        int endings = VisitPaths.isInCleanup(path) ? reopenings : 0;
        return keyRenewals + endings == 0 ? path : path + "#" + keyRenewals + "." + endings;
    }

    /** Whether the latest continuation was a wake. */
    public boolean wasWoken() {
        return latestInputs.flag("wake");
    }

    /** Has the interpreter go on as if the run had never stopped: see {@link #isSeamless}. */
    public void makeSeamless() {
        seamless = true;
    }

    /** Whether finished visits have been left out, as a {@link Checkpoint} does. */
    boolean isCompact() {
        return storedMemos != null;
    }

    /** Whether a call has been given a secret, which only a replay of that call can recall. */
    public boolean hasCalleeSecrets() {
        return hasCalleeSecrets;
    }

    public boolean hasEnded() {
        return !end.fields().isEmpty();
    }

    /** The OpenTelemetry baggage that the run was started with, as a W3C header; empty if there was none. */
    public String baggage() {
        return start.text("baggage");
    }

    /** The traceparent of the run's first span, or empty. */
    public String firstTrace() {
        return firstTrace;
    }

    /** How often the run has been taken over after a crash since it last finished a step; 0 after a clean stop. */
    public int fruitlessTakeovers() {
        return released ? 0 : fruitlessTakeovers;
    }

    /** The ids of the questions that open visits have asked. */
    public List<String> questions() {
        return visits().stream()
                .map(visit -> visit.question)
                .filter(id -> !id.isEmpty())
                .toList();
    }

    public Origin origin() {
        return EventCodec.origin(start.child("workflow"));
    }

    /** The id of the run that this one is a rerun of; empty if it is none. */
    public String rerunOf() {
        return start.text("rerun_of");
    }

    /** The names of the labels that the run's caller gave it. */
    public List<String> givenLabels() {
        return start.texts("given_labels");
    }

    /** The inputs as the latest resume left them, sealed, without the withheld ones. */
    public Map<String, @Nullable Object> inputs() {
        return latestInputs.child("inputs").fields();
    }

    /** The names of the {@code secret: true} inputs that had a value. */
    public List<String> withheldInputs() {
        return latestInputs.texts("withheld");
    }

    /** If the run failed in its states, the top-level visit at which a resume would have restarted then. */
    public @Nullable Visit restartPoint() {
        return at(end.text("restart"));
    }

    /** The top-level states in the order of their visits, then the one that the last of them routed to. */
    public List<String> route() {
        List<String> route =
                new ArrayList<>(root().children.stream().map(Visit::state).toList());
        Outcome last =
                route.isEmpty() ? null : root().children.get(route.size() - 1).outcome();
        if (last != null && last.route() instanceof Route.To next) {
            route.add(next.state());
        }
        return route.isEmpty() ? List.of(start.text("initial")) : route;
    }

    /** The top-level state that is in progress, or where a resume would start; empty if there is none. */
    public String currentState() {
        Visit restart = restartPoint();
        if (restart != null) {
            return restart.state();
        }
        if (root().children.isEmpty()) {
            return start.text("initial");
        }
        Visit last = root().children.get(root().children.size() - 1);
        Outcome outcome = last.outcome();
        return last.isFinished() && outcome != null && outcome.route() instanceof Route.To next
                ? next.state()
                : last.state();
    }
}
