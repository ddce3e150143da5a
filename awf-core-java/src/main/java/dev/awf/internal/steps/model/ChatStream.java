package dev.awf.internal.steps.model;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.DocBuilder;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Values;
import dev.awf.provider.ModelCall;
import dev.awf.provider.ModelException;
import dev.awf.provider.ModelMessage;
import dev.awf.provider.ToolCall;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a Chat Completions response. */
final class ChatStream extends ModelStream {
    private static final Set<String> NORMAL_ENDS =
            Set.of("stop", "tool_calls", "function_call", "eos", "eos_token", "end_turn", "stop_sequence");

    private final Thinking thinking = new Thinking();
    private final ChatReasoning reasoning = new ChatReasoning(this);
    private final StringBuilder text = new StringBuilder();
    private final StringBuilder refusal = new StringBuilder();
    private final List<Wanted> wanted = new ArrayList<>();
    private String finishReason = "";

    /**
     * A tool call, whose arguments come in pieces.
     *
     * @param extra what the server wants back with it, such as the signature of Gemini's reasoning
     */
    private record Wanted(
            int index,
            String id,
            String name,
            StringBuilder arguments,
            @Nullable Object extra) {}

    ChatStream(ModelCall call) {
        super(call);
    }

    @Override
    boolean take(Doc chunk) {
        call.reportModel(chunk.text("model"));
        Doc counts = chunk.child("usage");
        if (counts.has("prompt_tokens") || counts.has("completion_tokens")) {
            long input = counts.whole("prompt_tokens");
            // Some servers count reasoning only in the total.
            call.reportTokens(input, Math.max(counts.whole("completion_tokens"), counts.whole("total_tokens") - input));
            call.reportCache(counts.child("prompt_tokens_details").whole("cached_tokens"), 0);
        }
        if (counts.get("cost") instanceof Number && counts.decimal("cost").signum() > 0) {
            call.reportCost(counts.decimal("cost"));
        }
        for (Doc choice : chunk.children("choices")) {
            Doc delta = choice.child(choice.has("delta") ? "delta" : "message");
            String content = content(delta);
            append(text, content);
            call.stream(thinking.next(content));
            reasoning.take(delta);
            append(refusal, delta.text("refusal"));
            delta.children("tool_calls").forEach(this::toolCall);
            finishReason = choice.text("finish_reason").isEmpty() ? finishReason : choice.text("finish_reason");
            if (choice.has("error") && !chunk.has("error")) {
                throw ServerErrors.inStream(choice);
            }
        }
        if (chunk.has("error")) {
            throw ServerErrors.inStream(chunk);
        }
        return true;
    }

    private static String content(Doc delta) {
        return delta.get("content") instanceof List
                ? delta.children("content").stream()
                        .filter(block -> block.text("type").equals("text"))
                        .map(block -> block.text("text"))
                        .collect(Collectors.joining())
                : delta.text("content");
    }

    /** A piece that names a function starts a call, unless it only repeats the head of the one at its index. */
    private void toolCall(Doc piece) {
        Doc function = piece.child("function");
        Wanted open = wanted.stream()
                .filter(each -> each.index() == piece.integer("index"))
                .reduce((earlier, later) -> later)
                .orElse(null);
        boolean another = open != null
                && !function.text("name").isEmpty()
                && (!piece.has("index")
                        || (!piece.text("id").isEmpty() && !piece.text("id").equals(open.id())));
        if (open == null || another) {
            open = new Wanted(
                    piece.integer("index"),
                    piece.text("id"),
                    function.text("name"),
                    new StringBuilder(),
                    piece.get("extra_content"));
            wanted.add(open);
        }
        append(open.arguments(), function.has("arguments") ? Values.text(function.get("arguments")) : "");
    }

    @Override
    ModelException refusal(int status, String message, Duration asked, String body) {
        return ServerErrors.of(status, message, asked.isZero() ? ServerErrors.waitIn(body) : asked);
    }

    @Override
    ModelMessage conclusion() {
        if (!refusal.isEmpty()) {
            throw new ModelException(ModelException.Kind.FAILED, "the model refused: " + refusal);
        }
        String reason = finishReason.toLowerCase(Locale.ROOT);
        if (NORMAL_ENDS.contains(reason)) {
            return message();
        }
        throw switch (reason) {
            case "" -> unfinished();
            case "length" -> cut();
            case "content_filter" ->
                new ModelException(ModelException.Kind.FAILED, "a content filter stopped the answer");
            default ->
                new ModelException(
                        ModelException.Kind.FAILED,
                        "the server broke the answer off, for the reason " + Values.describe(finishReason));
        };
    }

    /** Its provider data has the shape of a Chat Completions message, with only the keys that AWF does not know. */
    private ModelMessage message() {
        ModelMessage message = ModelMessage.assistant(
                Thinking.answerIn(text.toString()),
                wanted.stream()
                        .map(each -> ToolCall.of(
                                each.id(), each.name(), each.arguments().toString()))
                        .toList());
        List<Map<String, @Nullable Object>> extras = wanted.stream()
                .map(each ->
                        new DocBuilder().putIfAny("extra_content", each.extra()).build())
                .toList();
        Map<String, @Nullable Object> data = reasoning.fields();
        if (!extras.stream().allMatch(Map::isEmpty)) {
            data.put("tool_calls", extras);
        }
        return data.isEmpty() || wanted.isEmpty() ? message : message.withProviderData(Json.write(data));
    }
}
