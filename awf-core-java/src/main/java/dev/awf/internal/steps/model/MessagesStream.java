package dev.awf.internal.steps.model;

import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Json;
import dev.awf.internal.base.value.Values;
import dev.awf.provider.ModelCall;
import dev.awf.provider.ModelException;
import dev.awf.provider.ModelMessage;
import dev.awf.provider.ToolCall;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a response of the Messages API. It passes over events that it does not know, as the API asks. */
final class MessagesStream extends ModelStream {
    /** An error within a stream has a type, where a refused request would have had this status. */
    private static final Map<String, Integer> STATUSES = Map.of(
            "authentication_error", 401,
            "billing_error", 402,
            "permission_error", 403,
            "rate_limit_error", 429,
            "api_error", 500,
            "timeout_error", 504,
            "overloaded_error", 529);

    private final Map<Integer, Block> blocks = new TreeMap<>();
    private final Map<String, @Nullable Object> counts = new HashMap<>();
    private String stopReason = "";
    private String explanation = "";

    /**
     * A content block.
     *
     * @param start the block as it was opened
     * @param body its text, its thinking or its tool's arguments, as far as they came in pieces
     */
    private record Block(Doc start, StringBuilder body, StringBuilder signature) {
        String type() {
            return start.text("type");
        }
    }

    MessagesStream(ModelCall call) {
        super(call);
    }

    @Override
    boolean take(Doc event) {
        if (event.has("error")) {
            throw new ModelException(
                    STATUSES.getOrDefault(event.child("error").text("type"), 0), ServerErrors.message(event));
        }
        switch (event.text("type")) {
            case "message" -> message(event);
            case "message_start" -> message(event.child("message"));
            case "content_block_start" -> open(event.integer("index"), event.child("content_block"));
            case "content_block_delta" -> extend(event.integer("index"), event.child("delta"));
            case "message_delta" -> {
                stop(event.child("delta"));
                count(event.child("usage"));
            }
            default -> {}
        }
        return !event.text("type").equals("message_stop");
    }

    private void message(Doc message) {
        call.reportModel(message.text("model"));
        count(message.child("usage"));
        message.children("content").forEach(block -> open(blocks.size(), block));
        stop(message);
    }

    private void open(int index, Doc start) {
        blocks.put(index, new Block(start, new StringBuilder(), new StringBuilder()));
        extend(index, start);
    }

    private void extend(int index, Doc piece) {
        Block block = blocks.get(index);
        if (block != null) {
            append(block.body(), piece.text("text") + piece.text("thinking") + piece.text("partial_json"));
            append(block.signature(), piece.text("signature"));
            if (block.type().equals("text")) {
                call.stream(piece.text("text"));
            }
        }
    }

    private void stop(Doc holder) {
        if (!holder.text("stop_reason").isEmpty()) {
            stopReason = holder.text("stop_reason");
            explanation = holder.child("stop_details").text("explanation");
        }
    }

    /** Each count is a total so far, and one that an event leaves out stands. The API's input leaves the cache out. */
    private void count(Doc usage) {
        usage.fields().keySet().stream().filter(usage::has).forEach(key -> counts.put(key, usage.get(key)));
        Doc all = new Doc(counts);
        if (all.has("input_tokens") || all.has("output_tokens")) {
            long read = all.whole("cache_read_input_tokens");
            long written = all.whole("cache_creation_input_tokens");
            call.reportTokens(all.whole("input_tokens") + read + written, all.whole("output_tokens"));
            call.reportCache(read, written);
        }
    }

    /** A wait does not show a rate limit here, since Anthropic asks for one with a spent allowance too. */
    @Override
    ModelException refusal(int status, String message, Duration asked, String body) {
        return new ModelException(status, message).retryAfter(asked);
    }

    @Override
    ModelMessage conclusion() {
        return switch (stopReason) {
            case "end_turn", "stop_sequence", "tool_use" -> whole();
            case "" -> throw unfinished();
            case "max_tokens" -> throw cut();
            case "model_context_window_exceeded" ->
                throw new ModelException(ModelException.Kind.TRUNCATED, "the answer filled the context window");
            case "refusal" ->
                throw new ModelException(
                        ModelException.Kind.FAILED,
                        "the model refused" + (explanation.isEmpty() ? "" : ": " + explanation));
            default ->
                throw new ModelException(
                        ModelException.Kind.FAILED, "the model stopped for the reason " + Values.describe(stopReason));
        };
    }

    /** If it has more than text and tool calls, its provider data is all of its blocks, in order. */
    private ModelMessage whole() {
        StringBuilder text = new StringBuilder();
        List<ToolCall> calls = new ArrayList<>();
        List<Object> content = new ArrayList<>();
        boolean hasOthers = false;
        for (Block block : blocks.values()) {
            if (block.type().equals("text")) {
                text.append(block.body());
                AnthropicMessages.text(block.body().toString()).ifPresent(content::add);
            } else if (block.type().equals("tool_use")) {
                ToolCall wanted = toolCall(block);
                calls.add(wanted);
                content.add(AnthropicMessages.toolUse(wanted));
            } else {
                hasOthers = true;
                content.add(
                        block.type().equals("thinking")
                                ? thinking(block)
                                : block.start().fields());
            }
        }
        return ModelMessage.assistant(text.toString(), calls)
                .withProviderData(hasOthers ? Json.write(Map.of("content", content)) : "");
    }

    private static ToolCall toolCall(Block block) {
        Doc start = block.start();
        String arguments = block.body().isEmpty()
                ? Json.write(start.child("input").fields())
                : block.body().toString();
        return ToolCall.of(start.text("id"), start.text("name"), arguments);
    }

    private static Object thinking(Block block) {
        Map<String, @Nullable Object> whole = new LinkedHashMap<>(block.start().fields());
        whole.put("thinking", block.body().toString());
        whole.put("signature", block.signature().toString());
        return whole;
    }
}
