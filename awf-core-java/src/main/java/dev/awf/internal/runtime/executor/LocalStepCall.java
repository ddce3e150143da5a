package dev.awf.internal.runtime.executor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.concurrent.Cancellation;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.output.Spool;
import dev.awf.internal.base.process.ByteSink;
import dev.awf.internal.base.process.ChildProcess;
import dev.awf.internal.base.process.Command;
import dev.awf.internal.base.process.ProcessGroups;
import dev.awf.internal.base.process.StartException;
import dev.awf.internal.base.source.ProblemsException;
import dev.awf.internal.base.source.Source;
import dev.awf.internal.base.trace.Span;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.PinnedFiles;
import dev.awf.internal.language.project.WorkflowFiles;
import dev.awf.internal.language.template.Template;
import dev.awf.internal.runtime.worktree.RunWorktrees;
import dev.awf.internal.spi.AgentEvent;
import dev.awf.internal.spi.CallLedger;
import dev.awf.internal.spi.Memo;
import dev.awf.internal.spi.Question;
import dev.awf.internal.spi.Sandbox;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.StepResult;
import dev.awf.internal.spi.StepSpans;
import dev.awf.internal.spi.TaskAttempt;
import dev.awf.internal.steps.sandbox.StepSandbox;
import dev.awf.step.StepInterceptor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One attempt on this machine: what its step type is given of the run, and the one place that starts its processes. */
final class LocalStepCall implements StepCall, AutoCloseable {
    private static final int MAX_VARIABLE_BYTES = 128 << 10;
    private static final int MAX_INPUTS_BYTES = 512 << 10;

    private static final class Warned {
        final Set<Object> keys = ConcurrentHashMap.newKeySet();
    }

    private final LocalStepExecutor executor;
    private volatile TaskAttempt work;
    private volatile @Nullable Runnable onOutput;
    private final Directories dirs;
    private final AttemptOutput output;
    private final AttemptFiles files;
    private volatile @Nullable Span own;

    LocalStepCall(LocalStepExecutor executor, TaskAttempt work) {
        this.executor = executor;
        this.work = work;
        Path folder = work.folder();
        dirs = folder == null ? executor.dirs() : RunWorktrees.within(executor.dirs(), folder);
        output = new AttemptOutput(executor, work);
        files = new AttemptFiles(this, executor.dirs());
    }

    @Override
    public TaskAttempt work() {
        return work;
    }

    @Override
    public Directories dirs() {
        return dirs;
    }

    @Override
    public Catalog catalog() {
        return executor.catalog();
    }

    @Override
    public void audit(String event, Map<String, @Nullable Object> fields) {
        executor.audit().note(event, runId(), Values.map(Values.mapText(fields, spool().secrets()::mask)), this::warn);
    }

    @Override
    public Path storage() {
        return executor.storage();
    }

    @Override
    public Spool spool() {
        return executor.spool();
    }

    @Override
    public Map<String, String> environment() {
        Map<String, String> environment = new HashMap<>(dirs().environment());
        int room = MAX_INPUTS_BYTES;
        for (Map.Entry<String, String> input : work.inputs().entrySet()) {
            String value = input.getValue().replace("\0", "");
            int bytes = (input.getKey() + "=" + value).getBytes(UTF_8).length;
            if (bytes < Math.min(MAX_VARIABLE_BYTES, room) && !input.getKey().contains("=")) {
                environment.put(input.getKey(), value);
                room -= bytes;
            } else {
                environment.remove(input.getKey());
            }
        }
        environment.put(ProcessGroups.MARK_VARIABLE, idempotencyKey());
        if (!span().traceparent().isEmpty()) {
            environment.put("TRACEPARENT", span().traceparent());
            environment.remove("TRACESTATE");
            if (!span().tracestate().isEmpty()) {
                environment.put("TRACESTATE", span().tracestate());
            }
        }
        return environment;
    }

    @Override
    public Span trace(String name) {
        endSpan(StepResult.builder().build());
        own = work.span().child(name);
        return own;
    }

    @Override
    public Span span() {
        return own == null ? work.span() : own;
    }

    void endSpan(StepResult result) {
        if (own != null) {
            StepSpans.end(own, result.status(), result.failure());
        }
    }

    @Override
    public void note(AgentEvent event, Map<String, @Nullable Object> data) {
        output.note(event, data);
    }

    @Override
    public Question.@Nullable Answer ask(String prompt, List<String> options, Duration timeout) {
        return executor.asking().ask(work, prompt, options, timeout);
    }

    @Override
    public <T> T shared(Class<T> type, Supplier<T> first) {
        return executor.shared().get(type, first);
    }

    @Override
    public void memo(Map<String, @Nullable Object> data) {
        executor.log().memo(work.path(), data);
    }

    @Override
    public List<Memo> memos() {
        return executor.history().memos(spool().secrets());
    }

    @Override
    public String runId() {
        return executor.log().runId();
    }

    @Override
    public Map<String, String> labels() {
        return shared(RunLabels.class, () -> new RunLabels(null)).get(executor.store(), runId());
    }

    @Override
    public List<StepInterceptor> interceptors() {
        return executor.registry().interceptors();
    }

    @Override
    public String idempotencyKey() {
        return OrphanCleanup.idempotencyKey(runId(), executor.history().workName(work.path()));
    }

    @Override
    public void message(String text) {
        executor.log().message(text);
    }

    @Override
    public Template file(Template path) {
        try {
            return WorkflowFiles.template(source(path));
        } catch (ProblemsException e) {
            throw e.as(ErrorCode.TEMPLATE_FAILED);
        }
    }

    @Override
    public Source source(Template path) {
        Source pinned = pins().file(path.text());
        return pinned != null
                ? pinned
                : new WorkflowFiles(dirs(), work.workflow().origin()).source(path.render(work.scope()));
    }

    @Override
    public PinnedFiles pins() {
        return executor.pins();
    }

    @Override
    public ChildProcess.Exit execute(Command command, ByteSink stdout, ByteSink stderr, Cancellation cancellation)
            throws StartException {
        IntConsumer started = group -> executor.log().processStarted(work.path(), group);
        return !command.access().outside() && sandbox() instanceof StepSandbox confining
                ? confining.execute(command, observed(stdout), observed(stderr), cancellation, started)
                : ChildProcess.run(command, observed(stdout), observed(stderr), cancellation, started);
    }

    private ByteSink observed(ByteSink sink) {
        Runnable observer = onOutput;
        return observer == null
                ? sink
                : (bytes, length) -> {
                    observer.run();
                    sink.write(bytes, length);
                };
    }

    @Override
    public <T> T under(Cancellation narrower, Runnable observer, Supplier<T> part) {
        TaskAttempt whole = work;
        work = whole.under(narrower);
        onOutput = observer;
        try {
            return part.get();
        } finally {
            work = whole;
            onOutput = null;
        }
    }

    @Override
    public CallLedger ledger() {
        return new AttemptLedger(
                work.path(),
                executor.log(),
                executor.history().ledger(),
                executor.store(),
                catalog().dirs().projectDir());
    }

    @Override
    public Sandbox sandbox() {
        return files.sandbox();
    }

    StepResult leaveSandbox(StepResult result) {
        return files.leaveSandbox(result);
    }

    @Override
    public Path temporaryFile(String name, String content) {
        return files.temporaryFile(name, content);
    }

    @Override
    public boolean isWatched() {
        return output.isWatched();
    }

    @Override
    public void show(Channel channel, String text) {
        output.show(channel, text);
    }

    @Override
    public void detail(String message) {
        executor.log().detail(message);
    }

    @Override
    public void warnOnRecord(String message) {
        warn(owner() + ": " + message);
        executor.log().note(Event.Kind.STEP_WARNING, work.path(), Map.of("text", message));
    }

    @Override
    public void warn(String message) {
        executor.log().warn(message);
    }

    @Override
    public boolean isFirstWarning(Object key) {
        return shared(Warned.class, Warned::new).keys.add(key);
    }

    @Override
    public void close() {
        StepResult unused = leaveSandbox(StepResult.CANCELLED);
        output.close();
        files.removeTemporaryFolder();
    }
}
