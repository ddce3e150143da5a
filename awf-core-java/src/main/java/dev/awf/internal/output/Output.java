package dev.awf.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.secret.Secrets;
import dev.awf.internal.value.Values;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** All that one stream of one step printed. */
public sealed interface Output {
    Output EMPTY = new Inline("");

    /** The text exactly. A large one is read from disk on each call. */
    String text();

    /** About the last {@code bytes} of the text, masked. The cut never shows half a secret. */
    String maskedTail(int bytes, Secrets secrets);

    /** Short enough to keep in memory, and in the journal itself. */
    record Inline(String text) implements Output {
        @Override
        public String maskedTail(int bytes, Secrets secrets) {
            String masked = secrets.mask(text);
            int start = Math.max(0, masked.length() - bytes);
            return masked.substring(start > 0 && Character.isLowSurrogate(masked.charAt(start)) ? start + 1 : start);
        }
    }

    /**
     * In a file of UTF-8.
     *
     * @param sealedBy the secrets whose markers it holds, or null if it holds the bytes as they came
     */
    record Stored(Path file, @Nullable Secrets sealedBy) implements Output {
        @Override
        public String text() {
            String text = read(Long.MAX_VALUE);
            return sealedBy == null ? text : sealedBy.open(text);
        }

        @Override
        public String maskedTail(int bytes, Secrets secrets) {
            return secrets.mask(sealedBy == null ? read(bytes) : Secrets.show(read(bytes)));
        }

        /** At least the first {@code chars} of the text, masked. */
        public String maskedHead(int chars, Secrets secrets) {
            try (InputStream in = Files.newInputStream(file)) {
                byte[] bytes = in.readNBytes(4 * chars);
                String text = new Decoder(UTF_8).next(bytes, bytes.length);
                return secrets.mask(sealedBy == null ? text : Secrets.showStart(text));
            } catch (IOException e) {
                throw CodedException.reading(file, e);
            }
        }

        private String read(long lastBytes) {
            try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
                byte[] bytes = new byte[(int) Math.min(in.length(), lastBytes)];
                in.seek(in.length() - bytes.length);
                in.readFully(bytes);
                int start = 0;
                while (bytes.length < in.length() && start < 3 && (bytes[start] & 0xC0) == 0x80) {
                    start++;
                }
                return new String(bytes, start, bytes.length - start, UTF_8);
            } catch (IOException e) {
                throw CodedException.reading(file, e);
            }
        }
    }

    /** On a {@link Shelf}, sealed. */
    record Shelved(String name, Shelf shelf, Secrets sealedBy) implements Output {
        @Override
        public String text() {
            return sealedBy.open(shelf.get(name));
        }

        @Override
        public String maskedTail(int bytes, Secrets secrets) {
            return new Inline(Secrets.show(shelf.get(name))).maskedTail(bytes, secrets);
        }

        /** At least the first {@code chars} of the text, masked. */
        public String maskedHead(int chars, Secrets secrets) {
            return secrets.mask(Secrets.showStart(Values.cut(shelf.get(name), 4 * chars)));
        }
    }
}
