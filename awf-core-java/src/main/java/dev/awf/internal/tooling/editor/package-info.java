/** What an editor asks of a workflow that is being written. It knows no protocol. */
@NullMarked
package dev.awf.internal.tooling.editor;

import org.jspecify.annotations.NullMarked;
