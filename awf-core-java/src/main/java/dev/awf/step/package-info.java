/** What a program's own functions have, and may do, when a workflow runs them. */
@NullMarked
package dev.awf.step;

import org.jspecify.annotations.NullMarked;
