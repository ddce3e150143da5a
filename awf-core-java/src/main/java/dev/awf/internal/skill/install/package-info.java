/** Installing skills for other agent tools. */
@NullMarked
package dev.awf.internal.skill.install;

import org.jspecify.annotations.NullMarked;
