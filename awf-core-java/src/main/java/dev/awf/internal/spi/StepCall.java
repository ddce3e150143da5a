package dev.awf.internal.spi;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.process.ByteSink;
import dev.awf.internal.base.process.ChildProcess;
import dev.awf.internal.base.process.Command;
import dev.awf.internal.base.process.StartException;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.language.model.State;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.PinnedFiles;
import dev.awf.internal.language.schema.Settings;
import dev.awf.internal.language.template.Template;
import dev.awf.step.StepInterceptor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The context of one attempt at a step: its settings, its scope, and the runtime's services. Secrets are masked in all
 * the text that it publishes.
 */
public interface StepCall {
    TaskAttempt work();

    String runId();

    /** The labels of the run. */
    Map<String, String> labels();

    /** What surrounds each call of the program's own code, outermost first. */
    List<StepInterceptor> interceptors();

    /** A key that is the same for every attempt at this visit, across resumes too. */
    String idempotencyKey();

    /** The directories that follow from the run's working directory and environment. */
    Directories dirs();

    /** The project's folders and configuration, even when the run works in a worktree. */
    Catalog catalog();

    /** Adds a line to the audit log, if there is one. */
    void audit(String event, Map<String, @Nullable Object> fields);

    /** A fresh copy of the environment for child processes: AWF's own, the declared inputs, and the idempotency key. */
    Map<String, String> environment();

    /** The script or prompt file that a template names, from the workflow's folder. */
    Template file(Template path);

    /** As {@link #file}, for a file whose content is not a template. */
    Source source(Template path);

    PinnedFiles pins();

    Spool spool();

    /** The storage folder, for data that outlives the run. A run that is not stored gets a temporary folder. */
    Path storage();

    Sandbox sandbox();

    /** Runs a process in the step's sandbox, if it has one. It is ended on cancel, and by the next resume if AWF dies first. */
    default ChildProcess.Exit execute(Command command, ByteSink stdout, ByteSink stderr) throws StartException {
        return execute(command, stdout, stderr, work().cancellation());
    }

    /** Runs a process under a child of the call's cancellation. */
    ChildProcess.Exit execute(Command command, ByteSink stdout, ByteSink stderr, Cancellation cancellation)
            throws StartException;

    /** A private file that lasts as long as this attempt. */
    Path temporaryFile(String name, String content);

    /** Whether a listener still wants live output; if not, {@link #show} does nothing. */
    boolean isWatched();

    void show(Channel channel, String text);

    /** Starts the span of this attempt's own work, which ends with the attempt, or when another is started. */
    Span trace(String name);

    /** The innermost span: the one from {@link #trace}, else the visit's. */
    Span span();

    /** Publishes an event from within the step to the run's listeners. */
    void note(AgentEvent event, Map<String, @Nullable Object> data);

    /**
     * Asks a person, and gives the answer; null if the call is cancelled or the time is up.
     *
     * @param options none if any text will do
     * @param timeout zero for none
     */
    Question.@Nullable Answer ask(String prompt, List<String> options, Duration timeout);

    /**
     * The execution's single instance of a type: the one that the run was started with, else the one that {@code first}
     * makes. An instance that is a {@link Cancellation.Registration} is closed when the execution ends.
     */
    <T> T shared(Class<T> type, Supplier<T> first);

    CallLedger ledger();

    /**
     * Runs part of the attempt under a child of its cancellation, which {@link #work} has meanwhile.
     *
     * @param onOutput runs whenever a process that is started meanwhile writes anything
     */
    <T> T under(Cancellation narrower, Runnable onOutput, Supplier<T> part);

    /** Stores data that {@link #memos} returns after the run is resumed. */
    void memo(Map<String, @Nullable Object> data);

    /** The memos that the run's earlier executions have stored, in order. */
    List<Memo> memos();

    /** Publishes a message, as a hook's {@code log} does. */
    void message(String text);

    /** Publishes a message that only verbose listeners show. */
    void detail(String message);

    void warn(String message);

    /** Warns of something that this step has met, and keeps that with the run's events. */
    void warnOnRecord(String message);

    /** Whether this execution has not yet been warned under an equal key. From then on it has. */
    boolean isFirstWarning(Object key);

    /** For what every item, round and attempt would otherwise repeat. */
    default void warnOnce(Object key, String message) {
        if (isFirstWarning(key)) {
            warn(message);
        }
    }

    default void warnOnce(String message) {
        warnOnce(message, message);
    }

    default Settings settings() {
        return work().task().settings();
    }

    /** The template under a key, rendered; empty if there is none. */
    default String render(String key) {
        Template template = settings().template(key);
        return template == null ? "" : template.render(work().scope());
    }

    /** The state's label in messages. */
    default String owner() {
        return State.label(work().state());
    }

    default Failure failure(ErrorCode code, String what) {
        return Failure.of(code, work().state(), what);
    }

    /** The result of an attempt that could not reach a plugin or a server, which a cancel may have caused. */
    default StepResult failedOrCancelled(IOException cause) {
        return work().cancellation().isCancelled()
                ? StepResult.CANCELLED
                : StepResult.failed(failure(ErrorCode.OPERATION_FAILED, String.valueOf(cause.getMessage())));
    }
}
