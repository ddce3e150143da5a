package dev.awf.internal.tooling.scaffold;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.source.JarResources;
import dev.awf.internal.language.project.Directories;
import dev.awf.internal.language.project.KeptFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The files that a new project starts with. */
public final class ProjectScaffold {
    private static final String SCRIPT = "scripts/example.sh";
    private static final List<String> SHARED = List.of("prompts/example.md", SCRIPT);
    private static final List<String> PROJECT_ONLY =
            List.of("config.yaml", "workflows/example.yaml", "tests/example.yaml");

    /** A file, and whether it was written rather than kept. */
    public record Item(Path file, boolean written) {}

    private ProjectScaffold() {}

    /**
     * Fills {@code .awf} or, if {@code global}, the user's configuration folder. Only {@code force} replaces a
     * file, which is set aside if it differs.
     */
    public static List<Item> write(Directories dirs, boolean global, boolean force, Consumer<String> warn) {
        Path folder = global ? dirs.config() : dirs.project();
        List<Item> items = new ArrayList<>();
        try {
            Files.createDirectories(global ? folder : folder.resolve("templates"));
            for (String name : global
                    ? SHARED
                    : Stream.concat(PROJECT_ONLY.stream(), SHARED.stream()).toList()) {
                Path file = folder.resolve(name);
                boolean wanted = force || !Files.exists(file, LinkOption.NOFOLLOW_LINKS);
                if (wanted) {
                    Files.createDirectories(file.getParent());
                    byte[] content = JarResources.text(ProjectScaffold.class, "starter/" + name)
                            .getBytes(UTF_8);
                    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !holds(file, content)) {
                        Path kept = Files.move(file, KeptFiles.placeFor(folder, String.valueOf(file.getFileName())));
                        warn.accept(dirs.display(file) + " had been changed, and is kept as " + dirs.display(kept));
                    }
                    Files.write(file, content);
                    var unused = name.equals(SCRIPT) && file.toFile().setExecutable(true, false);
                }
                items.add(new Item(file, wanted));
            }
        } catch (IOException e) {
            throw CodedException.writing(dirs.display(folder), e);
        }
        return items;
    }

    private static boolean holds(Path file, byte[] content) throws IOException {
        return Files.isRegularFile(file)
                && Files.size(file) == content.length
                && Arrays.equals(Files.readAllBytes(file), content);
    }
}
