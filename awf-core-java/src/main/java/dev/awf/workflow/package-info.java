/** Defines workflows in Java. Start with {@link dev.awf.workflow.Workflow#builder}. */
@NullMarked
package dev.awf.workflow;

import org.jspecify.annotations.NullMarked;
