/** Finding, reading and using skills and roles. */
@NullMarked
package dev.awf.internal.skill;

import org.jspecify.annotations.NullMarked;
