package dev.awf.internal.runtime.executor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.output.PrivateFiles;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Times;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.RunRecord;
import dev.awf.internal.journal.RunStatus;
import dev.awf.internal.journal.history.RunInputs;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.runtime.request.MaskedInputs;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Appends a line of JSON for each start, resume and end. Each line is one write, so processes can share the file. */
public record AuditLog(@Nullable Path file, long rotateAtBytes) {
    public static final AuditLog OFF = new AuditLog(null);

    private static final int MAX_LINE_BYTES = 4096;

    private static final long ROTATE_AT_BYTES = 10 << 20;

    public AuditLog(@Nullable Path file) {
        this(file, ROTATE_AT_BYTES);
    }

    public static AuditLog of(Directories dirs) {
        String named = dirs.environment().getOrDefault("AWF_AUDIT_LOG", "");
        return named.equalsIgnoreCase("off")
                ? OFF
                : new AuditLog(named.isEmpty() ? dirs.data().resolve("audit.jsonl") : dirs.path(named));
    }

    public void started(RunRecord run, String user, RunInputs given, Secrets secrets, Consumer<String> warn) {
        if (file == null) {
            return;
        }

        Map<String, @Nullable Object> inputs = MaskedInputs.of(given.values(), given.withheld(), secrets::mask);
        DocBuilder line = line("workflow.started", run, user).put("inputs", inputs);
        Set<String> whole = new HashSet<>(inputs.keySet());
        while (bytes(Json.write(line.build())) >= MAX_LINE_BYTES && !whole.isEmpty()) {
            String longest =
                    Collections.max(whole, Comparator.comparingInt(name -> bytes(Values.text(inputs.get(name)))));
            whole.remove(longest);
            inputs.put(longest, "[truncated: " + bytes(Values.text(inputs.get(longest))) + " bytes]");
            line.put("inputs_truncated", true);
        }
        append(file, line, warn);
    }

    public void ended(RunRecord run, String user, String cancelledBy, Duration time, Consumer<String> warn) {
        RunRecord.End end = run.end();
        if (file != null && end != null) {
            DocBuilder line = line("workflow.completed", run, user)
                    .put("status", end.status() == RunStatus.COMPLETED ? "success" : "failure")
                    .put("exit_code", end.exitCode())
                    .put("duration_ms", time.toMillis())
                    .putIfAny("error", end.cause() == null ? null : end.cause().message())
                    .putIfAny("cancelled_by", end.status() == RunStatus.CANCELLED ? cancelledBy : null);
            append(file, line, warn);
        }
    }

    /** Adds a line about something else, with an empty {@code runId} if it happened outside a run. */
    public void note(String event, String runId, Map<String, @Nullable Object> fields, Consumer<String> warn) {
        if (file != null) {
            DocBuilder line = new DocBuilder()
                    .put("event", event)
                    .putIfAny("execution_id", runId)
                    .put("timestamp", Times.withMillis(Instant.now()))
                    .put("schema_version", 1);
            fields.forEach(line::put);
            append(file, line, warn);
        }
    }

    private static DocBuilder line(String event, RunRecord run, String user) {
        return new DocBuilder()
                .put("event", event)
                .put("execution_id", run.id())
                .put("timestamp", Times.withMillis(Instant.now()))
                .put("user", user)
                .put("workflow_name", run.workflowName())
                .put("schema_version", 1);
    }

    private static int bytes(String text) {
        return text.getBytes(UTF_8).length;
    }

    private void append(Path file, DocBuilder line, Consumer<String> warn) {
        try {
            LogRotation.rotateIfFull(file, rotateAtBytes);
        } catch (IOException e) {
            warn.accept("the audit log cannot be rotated: "
                    + CodedException.writing(file, e).getMessage());
        }
        try {
            if (!file.toFile().exists()) {
                PrivateFiles.createFolder(requireNonNull(file.toAbsolutePath().getParent()));
                PrivateFiles.createFile(file);
            }
            try (OutputStream out = new FileOutputStream(file.toFile(), true)) {
                out.write((Json.write(line.build()) + "\n").getBytes(UTF_8));
            }
        } catch (IOException e) {
            warn.accept("the audit log: " + CodedException.writing(file, e).getMessage());
        }
    }
}
