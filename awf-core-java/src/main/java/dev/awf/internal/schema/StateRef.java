package dev.awf.internal.schema;

import dev.awf.internal.source.Position;

/** A state's name where another state mentions it. */
public record StateRef(String name, Position position) {}
