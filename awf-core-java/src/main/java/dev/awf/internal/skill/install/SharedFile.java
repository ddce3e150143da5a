package dev.awf.internal.skill.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Edits a file that others own too. Its text is one char for each byte, so that whatever its encoding, the rest stays as it is. */
final class SharedFile {
    private static final int MAX_LINKS = 40;

    private SharedFile() {}

    /** Text as it must be spelt to be put in. */
    static String spelt(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    static String decoded(String text) {
        return new String(text.getBytes(ISO_8859_1), UTF_8);
    }

    /** Empty if there is no file. */
    static String read(Path file) throws IOException {
        return Files.exists(file) ? Files.readString(file, ISO_8859_1) : "";
    }

    /** Replaces the content in one step. A link stays a link, and the mode stays. */
    static void write(Path file, String text) throws IOException {
        Path real = file;
        for (int links = 0; Files.isSymbolicLink(real); links++) {
            if (links == MAX_LINKS) {
                throw new IOException("its links form a loop");
            }
            real = real.resolveSibling(Files.readSymbolicLink(real));
        }
        if (Files.exists(real) && !Files.isWritable(real)) {
            throw new AccessDeniedException(real.toString());
        }
        Files.createDirectories(requireNonNull(real.getParent()));
        Path fresh = real.resolveSibling(".awf-" + UUID.randomUUID());
        try {
            try (FileChannel out = FileChannel.open(fresh, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                if (Files.exists(real)
                        && real.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.setPosixFilePermissions(fresh, Files.getPosixFilePermissions(real));
                }
                ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(ISO_8859_1));
                while (bytes.hasRemaining()) {
                    out.write(bytes);
                }
                out.force(true);
            }
            Files.move(fresh, real, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(fresh);
        }
    }

    /** As {@link #write}, but a file that would be blank is removed, unless it is a link. */
    static void writeOrRemove(Path file, String text) throws IOException {
        if (text.isBlank() && !Files.isSymbolicLink(file)) {
            Files.deleteIfExists(file);
        } else {
            write(file, text);
        }
    }
}
