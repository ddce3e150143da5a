package dev.awf.internal.steps.agent

import dev.awf.internal.base.concurrent.Cancellation
import dev.awf.internal.base.output.Spool
import dev.awf.internal.base.process.ByteSink
import dev.awf.internal.base.process.ChildProcess
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.base.trace.Span
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.fuzz.SCOPE
import dev.awf.internal.language.project.Directories
import dev.awf.internal.language.schema.Settings
import dev.awf.internal.positionOf
import dev.awf.internal.spi.Sandbox
import dev.awf.internal.spi.StepCall
import dev.awf.internal.spi.TaskAttempt
import dev.awf.internal.spi.Usage
import dev.awf.internal.steps.model.fuzzModelStreams
import dev.awf.internal.steps.tool.Toolset
import java.lang.reflect.Proxy
import java.nio.file.Files
import kotlin.io.path.writeText

private val CLIS = listOf(Claude.PROVIDER, Codex.PROVIDER, Gemini.PROVIDER, OpenCode.PROVIDER, Copilot.PROVIDER, Vibe.PROVIDER)

/** Has an empty file for each CLI to be found by, and one for what a CLI writes. */
private val FOLDER = Files.createTempDirectory("awf-fuzz").apply {
    toFile().deleteOnExit()
    listOf("claude", "codex", "gemini", "opencode", "copilot", "vibe", "written").map { resolve(it).toFile() }.forEach {
        it.createNewFile()
        it.setExecutable(true)
        it.deleteOnExit()
    }
}

@Suppress("UNCHECKED_CAST")
private fun <T> unused() = null as T

/** An attempt that starts no process, but acts as if one had printed the text, in two chunks. */
private fun printing(text: String) = Proxy.newProxyInstance(StepCall::class.java.classLoader, arrayOf(StepCall::class.java)) { _, method, arguments ->
    when (method.name) {
        "dirs" -> Directories(FOLDER, emptyMap())

        "spool" -> Spool(FOLDER, Secrets())

        "sandbox" -> Sandbox.NONE

        "span" -> Span.Off("")

        "work" -> TaskAttempt("a", "a", unused(), unused(), SCOPE, emptyMap(), null, Cancellation(), Span.Off(""), false, false, 1)

        "isWatched" -> false

        "render" -> ""

        "temporaryFile" -> FOLDER.resolve("written")

        "execute" -> {
            text.encodeToByteArray().run { listOf(copyOf(size / 2), copyOfRange(size / 2, size)) }.forEach { (arguments[1] as ByteSink).write(it, it.size) }
            ChildProcess.Exit(if (text.endsWith(" ")) 1 else 0, false, false, 0)
        }

        else -> null
    }
} as StepCall

/** The text is every CLI's output, and its last line is also the file in which some report their usage. */
fun fuzzAgentClis(text: String) {
    FOLDER.resolve("written").writeText(text.substringAfterLast('\n'))
    for (cli in CLIS) {
        val environment = hashMapOf("PATH" to "$FOLDER")
        val options = Settings.empty(positionOf(""))
        val question = ProviderRequest("Hi", "", options, false, "", Transcript.NONE, Toolset.NONE, HashSet(), environment, CallProgress {})
        checkReply(cli.adapter.apply(question, printing(text)))
    }
}

fun fuzzChatStream(text: String) {
    fuzzModelStreams(text)
    CodeFences.text(text)
    CodeFences.firstJson(text)
}

/** Usage counts against budgets, also after a resume, so it never gives anything back, and is stored exactly. */
private fun checkReply(reply: ProviderReply) {
    check(reply.error?.kind != CallError.Kind.TOOL_MISSING)
    val usage = reply.usage?.let { it.plus(it) } ?: return
    check(minOf(usage.tokensInput, usage.tokensOutput, usage.tokens()) >= 0 && usage.costUsd.signum() >= 0) { "$usage is negative" }
    val stored = Usage.of(Doc.of(JsonReader.read(Json.write(usage.toData()))))
    check(stored.tokens() == usage.tokens() && stored.costUsd.compareTo(usage.costUsd) == 0) { "$usage is stored as $stored" }
}
