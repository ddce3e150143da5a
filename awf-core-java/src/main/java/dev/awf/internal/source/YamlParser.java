package dev.awf.internal.source;

/** Turns YAML into a tree. The core has no YAML library; {@code awf-dsl} supplies this. */
@FunctionalInterface
public interface YamlParser {
    /**
     * The one document in {@code source}; {@link Node.Null} if it is empty.
     *
     * @throws ProblemsException if it is not YAML or passes one of the {@link Limits}
     */
    Node parse(Source source);
}
