/** Evals: each case of a file is run for each variant of some inputs, and the runs are judged and added up. */
@NullMarked
package dev.awf.internal.tooling.eval;

import org.jspecify.annotations.NullMarked;
