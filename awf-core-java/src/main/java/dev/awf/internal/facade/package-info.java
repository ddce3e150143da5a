/** Lets AWF's own modules see behind its public classes, without a public method for it. */
@NullMarked
package dev.awf.internal.facade;

import org.jspecify.annotations.NullMarked;
