/** A workflow as immutable records, each with its place in the source. */
@NullMarked
package dev.awf.internal.model;

import org.jspecify.annotations.NullMarked;
