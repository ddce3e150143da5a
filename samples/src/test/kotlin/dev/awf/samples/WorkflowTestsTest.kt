package dev.awf.samples

import dev.awf.cli.project
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.ints.shouldBeGreaterThan
import io.kotest.matchers.shouldBe
import java.nio.file.Path
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.name

class WorkflowTestsTest : FunSpec({
    val samples = Path.of("").toAbsolutePath()

    context("each YAML sample has tests, which pass") {
        withData(samples.listDirectoryEntries("*.yaml").map { it.name }.sorted()) { name ->
            val ran = project().awf("test", "$samples/tests/$name", "-f", "json").exits(0)
            ran.json.integer("passed") shouldBeGreaterThan 1
            ran.err shouldBe ""
        }
    }
})
