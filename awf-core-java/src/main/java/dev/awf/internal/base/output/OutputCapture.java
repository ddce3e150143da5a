package dev.awf.internal.base.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.secret.SecretReplacer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Collects one stream into an {@link Output}, in constant memory. For one thread. */
public final class OutputCapture implements AutoCloseable {
    private final Spool spool;
    private final Charset charset;
    private final ByteArrayOutputStream head = new ByteArrayOutputStream();
    private final EncodingCheck encoding;
    private int room;
    private boolean truncated;
    private @Nullable Overflow overflow;

    OutputCapture(Spool spool, int limit, Charset charset) {
        this.spool = spool;
        this.room = limit;
        this.charset = charset;
        encoding = new EncodingCheck(charset);
    }

    public void write(byte[] bytes, int length) {
        int kept = Math.min(length, room);
        room -= kept;
        truncated |= kept < length;
        encoding.next(bytes, kept);
        if (overflow == null && head.size() + kept <= Spool.INLINE_BYTES) {
            head.write(bytes, 0, kept);
            return;
        }
        if (overflow == null) {
            overflow = new Overflow();
            overflow.write(head.toByteArray(), head.size());
        }
        overflow.write(bytes, kept);
    }

    /** Whether the stream went on past the limit. What is kept then ends with a whole character. */
    public boolean truncated() {
        return truncated;
    }

    public Output finish() {
        if (overflow != null) {
            return overflow.finish();
        }
        return new Output.Inline(
                truncated ? new ChunkDecoder(charset).next(head.toByteArray(), head.size()) : head.toString(charset),
                encoding.foundInvalid(truncated));
    }

    @Override
    public void close() {
        if (overflow != null) {
            overflow.close();
        }
    }

    /** The file. UTF-8 with no secret to look for is copied as it comes; anything else is decoded and sealed. */
    private final class Overflow {
        private final RunOutputs.Draft draft = spool.outputs().draft();
        private final Path file = draft.file();
        private final boolean asItComes =
                charset.equals(UTF_8) && spool.secrets().isEmpty();
        private final ChunkDecoder decoder = new ChunkDecoder(charset);
        private final SecretReplacer sealer = spool.secrets().sealing();
        private final RandomAccessFile out = draft.content();

        /** Of what is copied as it comes, which then need not be read back. */
        private final CRC32C crc = new CRC32C();

        void write(byte[] bytes, int length) {
            try {
                if (asItComes) {
                    out.write(bytes, 0, length);
                    crc.update(bytes, 0, length);
                } else if (length > 0) {
                    out.write(sealer.next(decoder.next(bytes, length)).getBytes(UTF_8));
                }
            } catch (IOException e) {
                throw abandon(e);
            }
        }

        Output finish() {
            try {
                if (!asItComes) {
                    out.write(sealer.last(truncated ? "" : decoder.end()).getBytes(UTF_8));
                } else if (truncated) {
                    dropCutCharacter();
                }
                OutputIntegrity integrity = new OutputIntegrity(
                        asItComes && !truncated ? new Checksum(out.length(), crc.getValue()) : Checksum.of(out));
                return spool.stored(
                        spool.outputs().keep(draft), !asItComes, integrity, encoding.foundInvalid(truncated));
            } catch (IOException e) {
                throw abandon(e);
            }
        }

        /** Nothing will refer to the file, and it may be what has filled the disk. */
        private CodedException abandon(IOException cause) {
            PrivateFiles.delete(file);
            return CodedException.writing(file, cause);
        }

        private void dropCutCharacter() throws IOException {
            for (int back = 1; back <= 3; back++) {
                out.seek(out.length() - back);
                int lead = out.read();
                if ((lead & 0xC0) != 0x80) {
                    int needed = Integer.numberOfLeadingZeros(~(lead << 24));
                    out.setLength(out.length() - (needed > back ? back : 0));
                    return;
                }
            }
        }

        void close() {
            try {
                out.close();
            } catch (IOException e) {
                throw CodedException.writing(file, e);
            }
        }
    }
}
