/** Fetching, checking and installing packs. */
@NullMarked
package dev.awf.internal.pack;

import org.jspecify.annotations.NullMarked;
