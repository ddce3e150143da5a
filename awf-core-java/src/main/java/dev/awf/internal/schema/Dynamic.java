package dev.awf.internal.schema;

import dev.awf.internal.source.Node;
import dev.awf.internal.template.Scope;
import dev.awf.internal.template.Template;
import dev.awf.internal.value.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Data whose strings are templates, at any depth.
 *
 * @param node as it was written
 * @param tree the same as lists and maps, with a {@link Template} for each string
 */
public record Dynamic(Node node, @Nullable Object tree, List<Template> templates) {
    /** Every string rendered to text. */
    public @Nullable Object render(Scope scope) {
        return Values.mapLeaves(tree, leaf -> leaf instanceof Template template ? template.render(scope) : leaf);
    }

    /** As {@link #render}, but a string that is exactly one path keeps the type of its value. */
    public @Nullable Object evaluate(Scope scope) {
        return Values.mapLeaves(tree, leaf -> leaf instanceof Template template ? template.value(scope) : leaf);
    }
}
