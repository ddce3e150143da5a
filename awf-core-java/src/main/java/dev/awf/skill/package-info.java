/** Agent skills for any program: a catalog, its parser and an installer. None of it needs a workflow. */
@NullMarked
package dev.awf.skill;

import org.jspecify.annotations.NullMarked;
