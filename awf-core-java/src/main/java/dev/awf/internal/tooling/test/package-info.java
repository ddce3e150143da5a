/** Tests of workflows that are written in YAML: reading and running them, reports, and a test made from a run. */
@NullMarked
package dev.awf.internal.tooling.test;

import org.jspecify.annotations.NullMarked;
