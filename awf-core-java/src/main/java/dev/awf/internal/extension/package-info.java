/** Finds the workflows and operations that jars offer. */
@NullMarked
package dev.awf.internal.extension;

import org.jspecify.annotations.NullMarked;
