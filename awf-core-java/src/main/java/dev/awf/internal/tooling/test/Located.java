package dev.awf.internal.tooling.test;

import dev.awf.internal.base.source.Position;

/** A value of a test file, and where it is written. */
record Located<T>(T value, Position at) {}
