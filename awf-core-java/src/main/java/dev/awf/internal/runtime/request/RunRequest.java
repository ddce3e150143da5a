package dev.awf.internal.runtime.request;

import dev.awf.internal.journal.OwnerKind;
import dev.awf.internal.journal.Receipt;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.Wait;
import dev.awf.internal.journal.history.Rewinder;
import dev.awf.internal.loading.load.Loader;
import dev.awf.internal.spi.StepCall;
import java.sql.Connection;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One start or continuation of a run: who asks for it, and how it is watched and stopped. */
public final class RunRequest {
    private final OwnerKind ownerKind;
    private final StopSignal stop = new StopSignal();
    private final Map<Class<?>, Object> provided = new HashMap<>();
    private GivenInputs given = GivenInputs.NONE;
    private RunListener listener = RunListener.NONE;
    private Supplier<Loader> loader;
    private Runnable onAccepted = () -> {};
    private String trigger;
    private String user = localUser();
    private @Nullable String traceparent;
    private String from = Rewinder.CURRENT;
    private String alias = "";
    private String id = "";
    private String behind = "";
    private Duration cancelWait = Duration.ofSeconds(60);
    private Map<String, String> labels = Map.of();
    private Waiting waiting = Waiting.IN_BACKGROUND;
    private Predicate<Wait> staysFor = wait -> true;
    private boolean pinned;
    private boolean continuesHere;
    private boolean queued;
    private boolean skipsStartHooks;
    private @Nullable Receipt receipt;
    private @Nullable Connection transaction;
    private @Nullable ApprovalPrompt approvalPrompt;
    private @Nullable InputPrompt asker;
    private @Nullable StepDebugger debugger;

    public RunRequest(OwnerKind ownerKind, Supplier<Loader> loader) {
        this.loader = loader;
        this.ownerKind = ownerKind;
        trigger = ownerKind == OwnerKind.SERVER ? "http" : ownerKind.label();
    }

    /** What this process does while the run waits, and so when {@code ActiveRun.end} comes. */
    public enum Waiting {
        /** It lets go of the run, for whoever wakes it. The end comes when the run ends or waits for an answer. */
        IN_BACKGROUND,
        /** It keeps the run, unless all that is left are questions and it has no {@link ApprovalPrompt}. */
        IN_FOREGROUND,
        /** It lets go of the run, and the end comes at once. */
        NOT_AT_ALL
    }

    public static String localUser() {
        return System.getProperty("user.name", "");
    }

    public OwnerKind ownerKind() {
        return ownerKind;
    }

    public StopSignal stop() {
        return stop;
    }

    public RunRequest inputs(GivenInputs given) {
        this.given = given;
        return this;
    }

    public GivenInputs given() {
        return given;
    }

    public RunRequest listener(RunListener listener) {
        this.listener = listener;
        return this;
    }

    public RunListener listener() {
        return listener;
    }

    public RunRequest trigger(String trigger) {
        this.trigger = trigger;
        return this;
    }

    public String trigger() {
        return trigger;
    }

    public RunRequest user(String user) {
        this.user = user;
        return this;
    }

    public String user() {
        return user;
    }

    /** The caller's span. One that is not valid is ignored. */
    public RunRequest traceparent(String traceparent) {
        this.traceparent = traceparent;
        return this;
    }

    /** Sets the caller's span unless one has been given. */
    public RunRequest defaultTraceparent(Supplier<String> current) {
        return traceparent == null ? traceparent(current.get()) : this;
    }

    public String traceparent() {
        return traceparent == null ? "" : traceparent;
    }

    /** Reads the run's workflows with this loader, in place of the service's. */
    public RunRequest loader(Loader other) {
        loader = () -> other;
        return this;
    }

    public Loader loader() {
        return loader.get();
    }

    /** Has {@code action} run once the run has been accepted, ahead of its first step in this process. */
    public RunRequest onAccepted(Runnable action) {
        onAccepted = action;
        return this;
    }

    public void accepted() {
        onAccepted.run();
    }

    /** For a resume: {@code current}, {@code previous} or a state's name. */
    public RunRequest from(String from) {
        this.from = from;
        return this;
    }

    public String from() {
        return from;
    }

    /** For a resume: gives the run a second name, under which its events begin there. */
    public RunRequest withAlias() {
        return alias(RunIds.next());
    }

    /** For a backend that makes second names in a way of its own. */
    public RunRequest alias(String alias) {
        this.alias = alias;
        return this;
    }

    public String alias() {
        return alias;
    }

    public RunRequest waiting(Waiting how) {
        waiting = how;
        return this;
    }

    public Waiting waiting() {
        return waiting;
    }

    /** Narrows {@code IN_FOREGROUND}, on this machine: the run is let go of unless this holds for one of its waits. */
    public RunRequest staysFor(Predicate<Wait> waits) {
        staysFor = waits;
        return this;
    }

    /** Whether this process keeps a run that has nothing left to do but these waits. */
    public boolean keepsThrough(List<Wait> waits) {
        return waiting == Waiting.IN_FOREGROUND
                && waits.stream().anyMatch(wait -> wait.kind() != Wait.Kind.APPROVAL && staysFor.test(wait));
    }

    /** For a start: labels beside the workflow's own, which they beat. */
    public RunRequest labels(Map<String, String> more) {
        labels = more;
        return this;
    }

    public Map<String, String> labels() {
        return labels;
    }

    /** For a resume: keeps to the run's pinned definition, and does not read its file. */
    public RunRequest pinned(boolean value) {
        pinned = value;
        return this;
    }

    public boolean pinned() {
        return pinned;
    }

    /** For an answer: continues the run in this process, even if a live server last had it. */
    public RunRequest continuesHere(boolean value) {
        continuesHere = value;
        return this;
    }

    public boolean continuesHere() {
        return continuesHere;
    }

    /**
     * For a start: the id that the run is to have. If the same workflow has been started with it and the same inputs,
     * the start gives that run; any other use of the id refuses it with {@code RUN_CONFLICT}.
     *
     * @throws CodedException with {@code VALIDATION_FAILED} if no run can have this id
     */
    public RunRequest id(String id) {
        RunIds.check(id);
        this.id = id;
        return this;
    }

    public String id() {
        return id;
    }

    /** Has the local backend keep the run queued until the run with this id, if not empty, has ended. */
    public RunRequest behind(String runId) {
        behind = runId;
        return this;
    }

    public String behind() {
        return behind;
    }

    /** For a cancel: how long to wait for another process to stop the run. */
    public RunRequest cancelWait(Duration limit) {
        cancelWait = limit;
        return this;
    }

    public Duration cancelWait() {
        return cancelWait;
    }

    /** Has whatever the person is asked for become a given input, so that they are asked only once. */
    public void keepAnswers() {
        InputPrompt person = asker;
        if (person != null) {
            asker = (inputs, directory) -> {
                Map<String, Object> answers = person.ask(inputs, directory);
                Map<String, Object> all = new HashMap<>(given.explicit());
                all.putAll(answers);
                given = new GivenInputs(given.configured(), all);
                return answers;
            };
        }
    }

    public RunRequest transaction(Connection connection) {
        transaction = connection;
        return this;
    }

    /** That of the caller's transaction, which a start is to be part of; null for none. */
    public @Nullable Connection transaction() {
        return transaction;
    }

    public RunRequest receipt(@Nullable Receipt receipt) {
        this.receipt = receipt;
        return this;
    }

    public @Nullable Receipt receipt() {
        return receipt;
    }

    public RunRequest approvalPrompt(@Nullable ApprovalPrompt approvalPrompt) {
        this.approvalPrompt = approvalPrompt;
        return this;
    }

    public @Nullable ApprovalPrompt approvalPrompt() {
        return approvalPrompt;
    }

    public RunRequest asker(@Nullable InputPrompt asker) {
        this.asker = asker;
        return this;
    }

    public @Nullable InputPrompt asker() {
        return asker;
    }

    public RunRequest debugger(@Nullable StepDebugger debugger) {
        this.debugger = debugger;
        return this;
    }

    public @Nullable StepDebugger debugger() {
        return debugger;
    }

    /** Gives the run's steps something that they find through {@link StepCall#shared}. */
    public <T> RunRequest provide(Class<T> type, T thing) {
        provided.put(type, thing);
        return this;
    }

    public Map<Class<?>, Object> provided() {
        return provided;
    }

    /** Set by the backend, for a run that is stored before it has a thread. */
    public RunRequest queued(boolean value) {
        queued = value;
        return this;
    }

    public boolean queued() {
        return queued;
    }

    /** For a run that has never really stopped. It spares the start hooks of its own workflow, not a callee's. */
    public RunRequest skipsStartHooks(boolean value) {
        skipsStartHooks = value;
        return this;
    }

    public boolean skipsStartHooks() {
        return skipsStartHooks;
    }

    public RunStatus status() {
        return queued ? RunStatus.QUEUED : RunStatus.RUNNING;
    }
}
