/** JSONPath, as RFC 9535 defines it. */
@NullMarked
package dev.awf.internal.jsonpath;

import org.jspecify.annotations.NullMarked;
