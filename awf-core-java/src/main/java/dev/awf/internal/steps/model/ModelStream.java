package dev.awf.internal.steps.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.output.ChunkDecoder;
import dev.awf.internal.base.output.LineBuffer;
import dev.awf.internal.base.value.Doc;
import dev.awf.internal.base.value.Limits;
import dev.awf.internal.steps.http.HttpExchange;
import dev.awf.provider.ModelCall;
import dev.awf.provider.ModelException;
import dev.awf.provider.ModelMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Reads a model's response: server-sent events that each hold JSON, or one document from a server that does not stream.
 */
abstract class ModelStream {
    final ModelCall call;
    private long keptChars;

    ModelStream(ModelCall call) {
        this.call = call;
    }

    /**
     * Takes one event, or the whole document.
     *
     * @return whether more may follow
     * @throws ModelException if it tells of an error
     */
    abstract boolean take(Doc event);

    /**
     * The message that the events so far add up to.
     *
     * @throws ModelException unless the model has ended it normally
     */
    abstract ModelMessage conclusion();

    /**
     * The error of a request that the server has refused with this status and body.
     *
     * @param asked the wait that its headers ask for; zero if none
     */
    abstract ModelException refusal(int status, String message, Duration asked, String body);

    /** Takes one line of a stream, and says whether more may follow. */
    final boolean line(String line) {
        String data = line.startsWith("data:") ? line.substring("data:".length()) : line;
        return !data.strip().equals("[DONE]") && take(ServerErrors.document(data));
    }

    final ModelMessage read(HttpExchange exchange) throws IOException {
        if (exchange.header("Content-Type").toLowerCase(Locale.ROOT).startsWith("application/json")) {
            line(new String(exchange.readUpTo(Limits.OUTPUT_BYTES), UTF_8));
            return conclusion();
        }
        AtomicBoolean open = new AtomicBoolean(true);
        ChunkDecoder decoder = new ChunkDecoder(UTF_8);
        LineBuffer lines = new LineBuffer(Limits.OUTPUT_BYTES, line -> open.set(open.get() && line(line)));
        while (open.get()) {
            byte[] bytes = exchange.next();
            if (bytes == null) {
                break;
            }
            call.reportActivity();
            lines.add(decoder.next(bytes, bytes.length));
        }
        lines.end();
        return conclusion();
    }

    /** Adds a piece to one part of the message, which cannot grow without end. */
    final void append(StringBuilder part, String piece) {
        keptChars += piece.length();
        if (keptChars > Limits.OUTPUT_BYTES) {
            throw new ModelException(
                    ModelException.Kind.TRUNCATED, "the answer is over " + (Limits.OUTPUT_BYTES >> 20) + " MiB");
        }
        part.append(piece);
    }

    static ModelException unfinished() {
        return new ModelException(ModelException.Kind.TRUNCATED, "the response ended without an answer");
    }

    static ModelException cut() {
        return new ModelException(ModelException.Kind.TRUNCATED, "the answer hit the output limit");
    }
}
