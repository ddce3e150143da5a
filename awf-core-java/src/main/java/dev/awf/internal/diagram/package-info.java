/** A workflow as a picture. */
@NullMarked
package dev.awf.internal.diagram;

import org.jspecify.annotations.NullMarked;
