package dev.awf.internal.base.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.LongBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import org.jspecify.annotations.Nullable;

/** Finds out whether a stream is valid in its encoding, chunk by chunk, keeping none of the text. */
final class EncodingCheck {
    private static final int SCRATCH_CHARS = 4 << 10;
    private static final int SCRATCH_WORDS = 512;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private final Charset charset;
    private @Nullable CharsetDecoder decoder;
    private byte[] pending = new byte[0];
    private boolean invalid;

    EncodingCheck(Charset charset) {
        this.charset = charset;
    }

    void next(byte[] bytes, int length) {
        if (invalid || (pending.length == 0 && charset.equals(UTF_8) && isAscii(bytes, length))) {
            return;
        }
        decoder = decoder == null ? charset.newDecoder() : decoder;
        CharBuffer scratch = CharBuffer.allocate(SCRATCH_CHARS);
        ByteBuffer in = pending.length == 0
                ? ByteBuffer.wrap(bytes, 0, length)
                : ByteBuffer.allocate(pending.length + length)
                        .put(pending)
                        .put(bytes, 0, length)
                        .flip();
        CoderResult result;
        do {
            result = decoder.decode(in, scratch.clear(), false);
        } while (result.isOverflow());
        invalid = result.isError();
        pending = new byte[in.remaining()];
        in.get(pending);
    }

    /** Eight bytes at a time, since a decoder takes them singly without the optimizing compiler, which the command leaves off. */
    private static boolean isAscii(byte[] bytes, int length) {
        LongBuffer all =
                ByteBuffer.wrap(bytes, 0, length).order(ByteOrder.nativeOrder()).asLongBuffer();
        long[] words = new long[Math.min(all.remaining(), SCRATCH_WORDS)];
        long seen = 0;
        while (all.hasRemaining()) {
            all.get(words, 0, Math.min(all.remaining(), words.length));
            for (long word : words) {
                seen |= word;
            }
        }
        for (int at = length - length % Long.BYTES; at < length; at++) {
            seen |= bytes[at];
        }
        return (seen & HIGH_BITS) == 0;
    }

    /** A stream that was {@code cut} may end in the middle of a character. */
    boolean foundInvalid(boolean cut) {
        return invalid || (!cut && pending.length > 0);
    }
}
