package dev.awf.internal.language.project;

import static java.util.Objects.requireNonNull;

import dev.awf.internal.base.error.CodedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Lists folders that may not exist. */
public final class FolderListing {
    private FolderListing() {}

    /** What the folder holds, down to {@code depth}, in order of path. */
    public static List<Path> list(Path folder, int depth) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> paths = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
            return paths.skip(1).sorted().toList();
        } catch (IOException e) {
            throw CodedException.reading(folder, e);
        } catch (UncheckedIOException e) {
            throw CodedException.reading(folder, requireNonNull(e.getCause()));
        }
    }
}
