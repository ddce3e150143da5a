package dev.awf.internal.skill;

import dev.awf.internal.concurrent.Cancellation;
import dev.awf.internal.error.CodedException;
import dev.awf.internal.value.Doc;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Something that a model may call. Calls may overlap.
 *
 * @param schema the JSON Schema of its arguments
 * @param function throws a {@link CodedException} whose message is for the model; the step goes on
 */
public record SkillTool(
        String name,
        String description,
        Map<String, @Nullable Object> schema,
        BiFunction<Doc, Cancellation, String> function) {}
