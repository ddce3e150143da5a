/** The one interpreter. It has no side effects: all reach it through {@link dev.awf.internal.engine.Host}. */
@NullMarked
package dev.awf.internal.engine;

import org.jspecify.annotations.NullMarked;
