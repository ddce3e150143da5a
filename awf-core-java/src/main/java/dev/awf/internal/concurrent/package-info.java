/** Cancellation and threads. */
@NullMarked
package dev.awf.internal.concurrent;

import org.jspecify.annotations.NullMarked;
