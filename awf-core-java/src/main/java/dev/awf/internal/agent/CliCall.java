package dev.awf.internal.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.journal.Event;
import dev.awf.internal.output.Channel;
import dev.awf.internal.output.Decoder;
import dev.awf.internal.output.Lines;
import dev.awf.internal.output.Output;
import dev.awf.internal.process.ChildProcess;
import dev.awf.internal.process.Command;
import dev.awf.internal.process.StartException;
import dev.awf.internal.step.StepCall;
import dev.awf.internal.step.StreamCapture;
import dev.awf.internal.trace.Span;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.Limits;
import dev.awf.internal.value.Values;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs an agent CLI that takes its prompt on stdin and prints a JSON event on each line. */
final class CliCall {
    private static final int ARGUMENT_CHARS = 40;

    /** Reads one CLI's events. */
    interface Events {
        void accept(Doc event);

        /** The answer or error that the events end with; null if they have ended with neither. */
        @Nullable
        Reply conclusion();
    }

    private final StepCall call;
    private final Question question;
    private final StringBuilder said = new StringBuilder();

    CliCall(StepCall call, Question question) {
        this.call = call;
        this.question = question;
    }

    Span span() {
        return call.span();
    }

    /** Text that the agent has written on the way to its answer. */
    void text(String text) {
        said.append(said.length() < Limits.OUTPUT_BYTES ? text : "");
        if (!question.wantsJson()) {
            call.show(Channel.STDOUT, text);
        }
    }

    void tool(String name, String argument) {
        String line = call.spool().secrets().mask(argument).replace('\n', ' ');
        call.note(Event.Kind.TOOL_CALL, Map.of("tool", name, "argument", line));
        call.detail("[tool: " + name + "(" + Values.cut(line, ARGUMENT_CHARS) + ")]");
    }

    /** Success is exit 0 and the CLI's own word for it; either alone is not. */
    Reply run(String program, List<String> arguments, Events events) {
        Map<String, String> environment = call.environment();
        Path executable = Command.find(program, environment, call.places().workingDir());
        if (executable == null) {
            return Reply.failed(new CallError(CallError.Kind.TOOL_MISSING, "'" + program + "' is not on PATH"));
        }
        List<String> argv = new ArrayList<>(List.of(executable.toString()));
        argv.addAll(arguments);
        Command command = new Command(argv, call.places().workingDir(), environment, Map.of(0, question.prompt()));
        Decoder decoder = new Decoder(UTF_8);
        Lines lines = new Lines(Limits.OUTPUT_BYTES, line -> accept(line, events));
        try (StreamCapture stderr = new StreamCapture(call, Channel.STDERR, Limits.OUTPUT_BYTES, UTF_8)) {
            ChildProcess.Exit exit =
                    call.execute(command, (bytes, length) -> lines.add(decoder.next(bytes, length)), stderr);
            lines.end();
            return conclude(events.conclusion(), exit, stderr.finish());
        } catch (StartException e) {
            return Reply.failed(new CallError(CallError.Kind.FAILED, e.getMessage()));
        }
    }

    private void accept(String line, Events events) {
        Map<String, @Nullable Object> event = JsonReader.objectOrNull(line);
        if (event != null) {
            if (question.wantsJson()) {
                call.show(Channel.STDOUT, line + "\n");
            }
            events.accept(new Doc(event));
        }
    }

    private Reply conclude(@Nullable Reply reply, ChildProcess.Exit exit, Output stderr) {
        if (reply != null && (exit.code() == 0 || reply.error() != null)) {
            return reply;
        }
        String ending = StreamCapture.ending(stderr, call.spool().secrets());
        CallError error = exit.code() == 0
                ? new CallError(CallError.Kind.TRUNCATED, "it ended without an answer" + ending)
                : CallError.classify(0, "exit code " + exit.code() + ending);
        return new Reply(said.toString(), reply == null ? null : reply.usage(), error);
    }
}
