/** Where things are on disk: configuration, workflows, packs, prompts and scripts. */
@NullMarked
package dev.awf.internal.project;

import org.jspecify.annotations.NullMarked;
