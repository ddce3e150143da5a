package dev.awf.internal.model;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;

/**
 * Where a workflow comes from.
 *
 * @param name what {@code awf run} takes to run it
 * @param file absolute
 * @param pack the name of its pack, or empty
 */
public record Origin(String name, Path file, String pack) {
    public Path folder() {
        return requireNonNull(file.getParent());
    }
}
