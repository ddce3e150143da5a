package dev.awf.internal.steps.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.error.Remedy;
import dev.awf.internal.base.output.Channel;
import dev.awf.internal.base.secret.Secrets;
import dev.awf.internal.base.source.TextFiles;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.JsonReader;
import dev.awf.internal.base.value.Num;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.journal.Event;
import dev.awf.internal.journal.RunStore;
import dev.awf.internal.journal.history.VisitPaths;
import dev.awf.internal.language.model.State;
import dev.awf.internal.spi.LedgerLine;
import dev.awf.internal.spi.StepCall;
import dev.awf.internal.spi.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A file of agent calls, one JSON object on each line, to write or to answer from. Safe for any thread. */
public final class CallRecording {
    private static final int MOST_LISTED = 5;

    static final CallRecording NONE = new CallRecording(null, null);

    private final @Nullable List<Doc> lines;
    private final @Nullable Path target;

    private CallRecording(@Nullable List<Doc> lines, @Nullable Path target) {
        this.lines = lines;
        this.target = target;
    }

    /** Either file may be null. Reads the one to replay, and leaves the other as it is. */
    public static CallRecording of(@Nullable Path replay, @Nullable Path record) {
        return new CallRecording(replay == null ? null : read(replay), record);
    }

    /** Makes sure that the recording can be written, and empties it unless it is to be continued. */
    public void open(boolean continued) {
        write("", continued ? StandardOpenOption.APPEND : StandardOpenOption.TRUNCATE_EXISTING);
    }

    private static List<Doc> read(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new CodedException(ErrorCode.MISSING_FILE, "no recording at " + file, Remedy.RECORD_RUN.text());
        }
        List<String> texts;
        try {
            byte[] bytes = Files.readAllBytes(file);
            texts = new String(bytes, TextFiles.charsetOf(bytes))
                    .replaceFirst("^\uFEFF", "")
                    .lines()
                    .toList();
        } catch (IOException e) {
            throw CodedException.reading(file, e);
        }
        List<Doc> lines = new ArrayList<>();
        for (int i = 0; i < texts.size(); i++) {
            Doc line = Doc.of(JsonReader.objectOrNull(texts.get(i)));
            String fault = texts.get(i).isBlank() ? "" : fault(line);
            if (!fault.isEmpty()) {
                throw new CodedException(
                        ErrorCode.INVALID_FORMAT,
                        file + ":" + (i + 1) + ": " + fault,
                        "a line is like {\"state\": \"review\", \"output\": \"Fine.\"}");
            }
            lines.add(line);
        }
        return lines;
    }

    private static String fault(Doc line) {
        if (line.text("state").isEmpty()) {
            return "the line is not a JSON object with a 'state'";
        }
        if (line.has("error")) {
            return CallError.Kind.named(line.child("error").text("kind")) == null
                    ? "'error' needs a 'kind' such as quota, auth, outage or failed"
                    : "";
        }
        return line.has("output") ? "" : "the line needs 'output' or 'error'";
    }

    /** A warning that names the lines which no call of this run has taken, in any execution; empty if there are none. */
    public String unusedLines(RunStore store, String runId) {
        if (lines == null) {
            return "";
        }
        Set<Integer> used = new HashSet<>();
        store.read(runId, event -> {
            if (event.kind() == Event.Kind.MEMO && event.data().has(CallMemos.REPLAYED_LINE)) {
                used.add(event.data().integer(CallMemos.REPLAYED_LINE));
            }
        });
        List<String> unused = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String state = lines.get(i).text("state");
            if (!state.isEmpty() && !used.contains(i)) {
                unused.add((i + 1) + " (" + State.label(state) + ")");
            }
        }
        int more = unused.size() - MOST_LISTED;
        return unused.isEmpty()
                ? ""
                : "no agent used " + (unused.size() == 1 ? "line " : "lines ")
                        + unused.stream().limit(MOST_LISTED).collect(Collectors.joining(", "))
                        + (more > 0 ? " and " + more + " more" : "");
    }

    boolean replays() {
        return lines != null;
    }

    /** The index of the line for this call, or -1. */
    int find(String prompt, Set<Integer> used, StepCall call) {
        List<Doc> all = requireNonNull(lines);
        String state = state(call);
        String masked = call.spool().secrets().mask(prompt);
        int first = -1;
        for (int i = 0; i < all.size(); i++) {
            if (!used.contains(i) && all.get(i).text("state").equals(state)) {
                if (all.get(i).text("prompt").equals(masked)) {
                    return i;
                }
                first = first < 0 ? i : first;
            }
        }
        if (first >= 0 && all.get(first).has("prompt")) {
            call.warn(call.owner() + ": its prompt differs from that on line " + (first + 1) + " of the recording");
        }
        return first;
    }

    ProviderReply reply(int index, CallProgress progress, StepCall call) {
        if (index < 0) {
            return ProviderReply.failed(new CallError(
                    CallError.Kind.REPLAY_MISSING, "the recording has no line left for '" + state(call) + "'"));
        }
        Doc line = requireNonNull(lines).get(index);
        progress.model(line.text("model"));
        Usage usage = line.has("tokens_input") || line.has("tokens_output") || line.has("cost_usd")
                ? new Usage(
                        line.whole("tokens_input"),
                        line.whole("tokens_output"),
                        line.whole("tokens_cached"),
                        line.flag("tokens_estimated"),
                        line.decimal("cost_usd"))
                : null;
        CallError.Kind kind = CallError.Kind.named(line.child("error").text("kind"));
        if (kind != null) {
            return new ProviderReply(
                    "", usage, new CallError(kind, line.child("error").text("message")));
        }
        String output = Values.text(line.get("output"));
        call.show(Channel.STDOUT, output + "\n");
        return new ProviderReply(output, usage, null);
    }

    void record(LedgerLine booked, String prompt, ProviderReply reply, StepCall call) {
        if (target == null) {
            return;
        }
        Secrets secrets = call.spool().secrets();
        CallError error = reply.error();
        DocBuilder line = new DocBuilder()
                .put("state", state(call))
                .put("provider", booked.provider())
                .putIfAny("model", booked.model())
                .put("prompt", secrets.mask(prompt));
        if (error == null) {
            line.put("output", secrets.mask(reply.text()));
        } else {
            line.put(
                    "error",
                    new DocBuilder()
                            .put("kind", error.kind().label())
                            .put("message", secrets.mask(error.message()))
                            .build());
        }
        Usage usage = booked.usage();
        line.put("tokens_input", usage.tokensInput())
                .put("tokens_output", usage.tokensOutput())
                .putIfAny("tokens_cached", usage.tokensCached() == 0 ? null : usage.tokensCached())
                .putIfAny("tokens_estimated", usage.estimated())
                .put("cost_usd", Num.of(usage.costUsd()));
        write(Json.write(line.build()) + "\n", StandardOpenOption.APPEND);
    }

    private synchronized void write(String text, StandardOpenOption how) {
        try {
            if (target != null) {
                Files.write(target, text.getBytes(UTF_8), StandardOpenOption.CREATE, how);
            }
        } catch (IOException e) {
            throw CodedException.writing(requireNonNull(target), e);
        }
    }

    /** The calling states and then the state itself. Loops and parallels are no part of it. */
    private static String state(StepCall call) {
        return call.work().invocation().chain().stream()
                        .skip(1)
                        .map(callee -> VisitPaths.state(callee.path()) + "/")
                        .collect(Collectors.joining())
                + call.work().state();
    }
}
