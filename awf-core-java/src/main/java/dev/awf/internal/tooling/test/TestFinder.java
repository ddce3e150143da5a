package dev.awf.internal.tooling.test;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.language.project.Catalog;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.FolderListing;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Finds test files. */
public final class TestFinder {
    private TestFinder() {}

    /** Where a project keeps its tests. */
    public static Path folder(Directories dirs) {
        return dirs.project().resolve("tests");
    }

    /**
     * The named files, and the YAML files at any depth in the named folders; with no name, the project's.
     *
     * @throws CodedException with {@code MISSING_FILE} if a name is neither
     */
    public static List<Path> find(Directories dirs, List<String> names) {
        Set<Path> files = new LinkedHashSet<>(names.isEmpty() ? inFolder(folder(dirs)) : List.of());
        for (String name : names) {
            Path path = dirs.path(name).normalize();
            if (!Files.exists(path)) {
                throw new CodedException(ErrorCode.MISSING_FILE, "no such file or folder: " + name, "check the path");
            }
            files.addAll(Files.isDirectory(path) ? inFolder(path) : List.of(path));
        }
        return List.copyOf(files);
    }

    /** Hidden files are left out, since editors and archivers put their own beside the user's. */
    private static List<Path> inFolder(Path folder) {
        return FolderListing.list(folder, Integer.MAX_VALUE).stream()
                .filter(file -> !Files.isDirectory(file) && Catalog.isPath(file.toString()))
                .filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
                .toList();
    }
}
