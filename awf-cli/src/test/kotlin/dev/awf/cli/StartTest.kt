package dev.awf.cli

import dev.awf.internal.language.template.TextSegment
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.string.shouldContain

/** The start is fast only while a plain run leaves the slow things alone. */
class StartTest : FunSpec({
    context("a local run of a shell step, whose queue it ignores, loads nothing of") {
        val loaded = project().workflow("a: {type: step, command: 'true', queue: gpu, on_success: done}").run {
            env["AWF_TEMPORAL_KEYS"] = TEST_KEY // Keys alone must not bring Temporal in.
            sh((command.take(1) + "-verbose:class" + command.drop(1) + "run" + "w").joinToString(" ", transform = TextSegment::quote))
        }
        loaded shouldContain "Workflow completed"
        withData(
            mapOf(
                "Temporal" to listOf("io.temporal", "io.grpc", "dev.awf.internal.remote"),
                "the server" to listOf("io.ktor", "io.netty", "io.opentelemetry.sdk"),
                "the language server" to listOf("org.eclipse.lsp4j", "dev.awf.cli.internal.lsp", "dev.awf.internal.tooling.editor"),
                "other steps' libraries" to listOf("org.postgresql", "net.thisptr", "io.modelcontextprotocol", "jdk.internal.net.http"),
                "a record's equals, hashCode or toString" to listOf("java.lang.runtime.ObjectMethods"),
            ),
        ) { names -> loaded.lines().filter { line -> names.any { "] $it" in line } }.shouldBeEmpty() }
    }
})
