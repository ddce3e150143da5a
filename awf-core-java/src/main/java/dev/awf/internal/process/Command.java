package dev.awf.internal.process;

import dev.awf.internal.value.Values;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A process to start.
 *
 * @param argv the program's path, then its arguments
 * @param inputs what to write to the child, by descriptor: 0, 3 or both. Without the first, stdin is empty.
 */
public record Command(List<String> argv, Path directory, Map<String, String> environment, Map<Integer, String> inputs) {
    /** The system refuses one argument or variable of 128 KiB, and a char is up to three bytes. */
    public static final int MAX_ARGUMENT_CHARS = 40_000;

    /** The first executable of this name on the environment's {@code PATH}, or null. */
    public static @Nullable Path find(String program, Map<String, String> environment, Path directory) {
        for (String folder : Values.split(environment.getOrDefault("PATH", ""), ":")) {
            Path candidate = directory.resolve(folder).resolve(program);
            if (Files.isRegularFile(candidate) && Files.isExecutable(candidate)) {
                return candidate;
            }
        }
        return null;
    }
}
