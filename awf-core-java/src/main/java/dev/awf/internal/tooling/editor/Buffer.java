package dev.awf.internal.tooling.editor;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A text that an editor has open.
 *
 * @param id the editor's name for it
 * @param file absolute; null if it has none yet
 */
public record Buffer(String id, @Nullable Path file, String text) {}
