/** Declared inputs and their checks, usable without a workflow. Start at {@link dev.awf.input.InputValidator}. */
@NullMarked
package dev.awf.input;

import org.jspecify.annotations.NullMarked;
