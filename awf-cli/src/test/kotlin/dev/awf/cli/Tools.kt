package dev.awf.cli

import dev.awf.internal.process.Command
import io.kotest.core.test.Enabled
import java.nio.file.Path

/** Skips a test whose tool is missing, except in CI, where the test then fails. */
fun needs(tool: String): Enabled = if (Command.find(tool, System.getenv(), Path.of(".")) == null &&
    "AWF_TESTS_SKIP_NOTHING" !in System.getenv()
) {
    Enabled.disabled("skipped: $tool is not installed")
} else {
    Enabled.enabled
}
