/** What each error code means. */
@NullMarked
package dev.awf.internal.explain;

import org.jspecify.annotations.NullMarked;
