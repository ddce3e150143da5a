package dev.awf.internal.project;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.source.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The files that a new project starts with. */
public final class Starter {
    private static final String SCRIPT = "scripts/example.sh";
    private static final List<String> SHARED = List.of("prompts/example.md", SCRIPT);
    private static final List<String> PROJECT_ONLY = List.of("config.yaml", "workflows/example.yaml");

    /** A file, and whether it was written rather than kept. */
    public record Item(Path file, boolean written) {}

    private Starter() {}

    /** Fills {@code .awf} or, if {@code global}, the user's configuration folder. Only {@code force} overwrites. */
    public static List<Item> write(Places places, boolean global, boolean force) {
        Path folder = global ? places.config() : places.project();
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
                    Files.writeString(file, Resources.text(Starter.class, "starter/" + name));
                    var unused = name.equals(SCRIPT) && file.toFile().setExecutable(true, false);
                }
                items.add(new Item(file, wanted));
            }
        } catch (IOException e) {
            throw CodedException.writing(places.display(folder), e);
        }
        return items;
    }
}
