/** Runs workflows inside a program. Start with {@link dev.awf.Awf#builder}. */
@NullMarked
package dev.awf;

import org.jspecify.annotations.NullMarked;
