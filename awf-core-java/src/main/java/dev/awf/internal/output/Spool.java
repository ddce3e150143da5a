package dev.awf.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.secret.Secrets;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Where one run keeps its large output. Safe for any thread. */
public final class Spool {
    /** Up to this much of a stream stays in memory. */
    public static final int INLINE_BYTES = 16 << 10;

    private final Path folder;
    private final Secrets secrets;
    private final @Nullable Shelf shelf;
    private final AtomicLong nextNumber = new AtomicLong(1);

    public Spool(Path folder, Secrets secrets) {
        this(folder, secrets, null);
    }

    /** With a shelf, the folder only holds streams until they have been made {@link #portable}. */
    public Spool(Path folder, Secrets secrets, @Nullable Shelf shelf) {
        this.shelf = shelf;
        this.folder = folder;
        this.secrets = secrets;
    }

    public Secrets secrets() {
        return secrets;
    }

    /** Keeps the start of a stream, up to {@code limit} bytes. */
    public Capture capture(int limit, Charset charset) {
        return new Capture(this, limit, charset);
    }

    /** Text that is already in memory, moved to a file if it is large. */
    public Output keep(String text) {
        if (text.length() <= INLINE_BYTES) {
            return new Output.Inline(text);
        }
        if (shelf != null) {
            return shelved(shelf.put(secrets.seal(text)));
        }
        try (Capture capture = capture(Integer.MAX_VALUE, UTF_8)) {
            byte[] bytes = text.getBytes(UTF_8);
            capture.write(bytes, bytes.length);
            return capture.finish();
        }
    }

    /** The output that an earlier {@link Capture} left under this file name. */
    public Output stored(String name, boolean sealed) {
        return new Output.Stored(folder.resolve(name), sealed ? secrets : null);
    }

    /** The same text, in a form that any machine with this spool's shelf can read. */
    public Output portable(Output output) {
        return shelf != null && output instanceof Output.Stored
                ? shelved(shelf.put(secrets.seal(output.text())))
                : output;
    }

    public Output shelved(String name) {
        return new Output.Shelved(name, requireNonNull(shelf), secrets);
    }

    Path newFile() {
        try {
            PrivateFiles.createFolder(folder);
            while (true) {
                Path file = folder.resolve(nextNumber.getAndIncrement() + ".txt");
                if (PrivateFiles.createFile(file)) {
                    return file;
                }
            }
        } catch (IOException e) {
            throw CodedException.writing(folder, e);
        }
    }
}
