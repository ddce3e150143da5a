/** Child processes, each in its own process group. */
@NullMarked
package dev.awf.internal.process;

import org.jspecify.annotations.NullMarked;
