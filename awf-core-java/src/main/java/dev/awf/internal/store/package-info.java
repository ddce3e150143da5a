/** SQLite files that several processes share. */
@NullMarked
package dev.awf.internal.store;

import org.jspecify.annotations.NullMarked;
