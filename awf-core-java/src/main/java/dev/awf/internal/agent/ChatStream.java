package dev.awf.internal.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.http.Exchange;
import dev.awf.internal.output.Decoder;
import dev.awf.internal.output.Lines;
import dev.awf.internal.step.Usage;
import dev.awf.internal.value.Doc;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a Chat Completions response: a stream of events, or one document from a server that does not stream. */
final class ChatStream {
    private final Consumer<String> live;
    private final StringBuilder text = new StringBuilder();
    private final StringBuilder refusal = new StringBuilder();
    private String finishReason = "";
    private @Nullable Usage usage;
    private @Nullable CallError error;
    private boolean done;

    ChatStream(Consumer<String> live) {
        this.live = live;
    }

    Reply read(Exchange exchange) throws IOException {
        if (exchange.header("Content-Type").toLowerCase(Locale.ROOT).startsWith("application/json")) {
            chunk(new String(exchange.readUpTo(Limits.OUTPUT_BYTES), UTF_8));
            return conclusion();
        }
        Decoder decoder = new Decoder(UTF_8);
        Lines lines =
                new Lines(Limits.OUTPUT_BYTES, line -> chunk(line.startsWith("data:") ? line.substring(5) : line));
        while (!done && text.length() <= Limits.OUTPUT_BYTES) {
            byte[] bytes = exchange.next();
            if (bytes == null) {
                break;
            }
            lines.add(decoder.next(bytes, bytes.length));
        }
        lines.end();
        return conclusion();
    }

    Reply failed(CallError reason) {
        return new Reply(text.toString(), usage, reason);
    }

    /** The message of an error document, with its code; empty if it is not one. */
    static String errorMessage(Doc document) {
        Doc error = document.child("error");
        String message = error.has("message") ? error.text("message") : document.text("error");
        return error.text("code").isEmpty() ? message : message + " (" + error.text("code") + ")";
    }

    private void chunk(String data) {
        Doc chunk = Doc.of(JsonReader.objectOrNull(data));
        if (chunk.has("error")) {
            error = CallError.classify(chunk.child("error").integer("code"), errorMessage(chunk));
        }
        done |= error != null || data.strip().equals("[DONE]");
        Doc counts = chunk.child("usage");
        if (counts.has("prompt_tokens") || counts.has("completion_tokens")) {
            usage = new Usage(counts.whole("prompt_tokens"), counts.whole("completion_tokens"), false, BigDecimal.ZERO);
        }
        for (Doc choice : chunk.children("choices")) {
            Doc delta = choice.child(choice.has("delta") ? "delta" : "message");
            text.append(delta.text("content"));
            live.accept(delta.text("content"));
            refusal.append(delta.text("refusal"));
            finishReason = choice.text("finish_reason").isEmpty() ? finishReason : choice.text("finish_reason");
        }
    }

    private Reply conclusion() {
        if (error != null) {
            return failed(error);
        }
        if (!refusal.isEmpty()) {
            return failed(new CallError(CallError.Kind.FAILED, "the model refused: " + refusal));
        }
        return switch (finishReason) {
            case "" -> failed(new CallError(CallError.Kind.TRUNCATED, "the response ended without an answer"));
            case "length" -> failed(new CallError(CallError.Kind.TRUNCATED, "the answer hit the output limit"));
            case "content_filter" ->
                failed(new CallError(CallError.Kind.FAILED, "a content filter stopped the answer"));
            default -> new Reply(text.toString(), usage, null);
        };
    }
}
