package dev.awf.internal.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.model.Hook;
import dev.awf.internal.output.Channel;
import dev.awf.internal.output.Output;
import dev.awf.internal.process.ChildProcess;
import dev.awf.internal.process.Command;
import dev.awf.internal.process.StartException;
import dev.awf.internal.schema.Descriptor;
import dev.awf.internal.schema.Field;
import dev.awf.internal.schema.Settings;
import dev.awf.internal.schema.Shape;
import dev.awf.internal.source.Problem;
import dev.awf.internal.step.Failure;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StepCheck;
import dev.awf.internal.step.StepResult;
import dev.awf.internal.step.StepType;
import dev.awf.internal.step.StreamCapture;
import dev.awf.internal.template.Template;
import dev.awf.internal.trace.Span;
import dev.awf.internal.value.Limits;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code type: step}: a shell command or a script file. */
public final class ShellStep implements StepType {
    private static final Descriptor DESCRIPTOR = Descriptor.of(
                    Hook.STEP_TYPE,
                    Field.optional("command", Shape.Simple.TEMPLATE),
                    Field.optional("script_file", Shape.Simple.TEMPLATE),
                    Field.optional("dir", Shape.Simple.TEMPLATE).alias("cwd"),
                    Field.optional("env", new Shape.MapOf(Shape.Simple.TEMPLATE)),
                    Field.optional(
                            "capture",
                            Shape.Group.of(
                                    Field.optional("stdout", Shape.Simple.TEXT),
                                    Field.optional("stderr", Shape.Simple.TEXT),
                                    Field.optional("max_size", Shape.Simple.SIZE),
                                    Field.optional("encoding", Shape.Simple.TEXT))))
            .aliases("command", "shell");

    @Override
    public Descriptor descriptor() {
        return DESCRIPTOR;
    }

    @Override
    public void check(StepCheck check) {
        Settings settings = check.settings();
        settings.requireOneOf("command", "script_file", check.owner(), check.problems());
        Settings capture = settings.group("capture");
        if (charset(capture) == null) {
            String message = check.owner() + " has the unknown encoding '" + capture.text("encoding") + "'";
            check.problems().error(ErrorCode.INVALID_VALUE, capture.position("encoding"), message, "try utf-8");
        }
        for (String name : settings.group("env").keys()) {
            if (name.isEmpty() || name.contains("=")) {
                String message = "'" + name + "' in 'env' of " + check.owner() + " cannot be a variable's name";
                check.problems()
                        .error(ErrorCode.INVALID_VALUE, settings.group("env").position(name), message, "");
            }
        }
        Template command = settings.template("command");
        Template script = check.file("script_file", Problem.Level.WARNING);
        if (command != null && command.isLiteral() && command.text().isBlank()) {
            String message = "'command' of " + check.owner() + " is empty";
            check.problems().error(ErrorCode.MISSING_FIELD, command.position(), message, "");
        }
        if (!check.workflow().rawInterpolation()) {
            UnsafeValues unsafe = new UnsafeValues(check.owner(), check.problems());
            if (command != null) {
                unsafe.inCommand(command);
            }
            if (script != null) {
                unsafe.inScript(script);
            }
        }
    }

    private static @Nullable Charset charset(Settings capture) {
        try {
            return capture.text("encoding").isEmpty() ? UTF_8 : Charset.forName(capture.text("encoding"));
        } catch (IllegalArgumentException unknown) {
            return null;
        }
    }

    @Override
    public StepResult run(StepCall call) {
        Span span = call.trace("shell.execute");
        Command command = new ShellCommand(call).build();
        span.set("shell.command", span.isRecording() ? preview(call) : "");
        Settings capture = call.settings().group("capture");
        long maxSize = capture.get("max_size", Long.class, 0L);
        int limit = (int) (maxSize == 0 ? Limits.OUTPUT_BYTES : Math.min(maxSize, Limits.OUTPUT_BYTES));
        Charset charset = requireNonNull(charset(capture));
        try (StreamCapture stdout = new StreamCapture(call, Channel.STDOUT, limit, charset);
                StreamCapture stderr = new StreamCapture(call, Channel.STDERR, limit, charset)) {
            ChildProcess.Exit exit = call.execute(command, stdout, stderr);
            span.set("shell.exit_code", exit.code());
            Output errors = stderr.finish();
            boolean truncated = stdout.truncated() || stderr.truncated();
            if (truncated && !call.work().hook()) {
                call.warn(call.owner() + ": output past the limit of "
                        + (limit == Limits.OUTPUT_BYTES ? (limit >> 20) + " MiB" : limit + " bytes") + " is left out");
            }
            StepResult.Builder result = StepResult.builder()
                    .streams(stdout.finish(), errors, truncated)
                    .streamFields(streamFields(capture));
            if (exit.cancelled()) {
                return result.cancelled().build();
            }
            return (exit.code() == 0 && !exit.wantedTerminal() ? result : result.failed(failure(call, exit, errors)))
                    .build();
        } catch (StartException e) {
            return StepResult.failed(
                    call.failure(ErrorCode.COMMAND_FAILED, e.getMessage()).withExitCode(e.exitCode()));
        }
    }

    @Override
    public String preview(StepCall call) {
        Template file = call.settings().template("script_file");
        return file != null ? call.file(file).render(call.work().scope()) : call.render("command");
    }

    @Override
    public StepResult standIn(String output, StepCall call) {
        return StepResult.builder()
                .output(call.spool().keep(output))
                .streamFields(streamFields(call.settings().group("capture")))
                .build();
    }

    private static Failure failure(StepCall call, ChildProcess.Exit exit, Output stderr) {
        String what = exit.wantedTerminal() ? "the command tried to use the terminal" : "exit code " + exit.code();
        return call.failure(
                        ErrorCode.COMMAND_FAILED,
                        what + StreamCapture.ending(stderr, call.spool().secrets()))
                .withExitCode(exit.code() == 0 ? 1 : exit.code())
                .withHint(exit.wantedTerminal() ? "a step cannot ask questions: pass answers as inputs" : "");
    }

    private static Map<String, Channel> streamFields(Settings capture) {
        Map<String, Channel> fields = new LinkedHashMap<>();
        for (Channel channel : Channel.values()) {
            if (!capture.text(channel.label()).isEmpty()) {
                fields.put(capture.text(channel.label()), channel);
            }
        }
        return fields;
    }
}
