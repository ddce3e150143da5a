/** The state that waits for a person. */
@NullMarked
package dev.awf.internal.approval;

import org.jspecify.annotations.NullMarked;
