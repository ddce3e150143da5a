/** The store of runs: each run's row, and its events in order. */
@NullMarked
package dev.awf.internal.journal;

import org.jspecify.annotations.NullMarked;
