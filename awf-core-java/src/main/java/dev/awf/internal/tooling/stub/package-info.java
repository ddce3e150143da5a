/** Runs a workflow with stubs in place of its states' work, for the test kit and for test files. */
@NullMarked
package dev.awf.internal.tooling.stub;

import org.jspecify.annotations.NullMarked;
