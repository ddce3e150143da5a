package dev.awf.cli

import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.source.Range
import dev.awf.internal.tooling.editor.OutlineEntry
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldNotBeEmpty
import java.nio.file.Path
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.name
import kotlin.io.path.readText
import kotlin.random.Random

private val SAMPLES = Path.of("../samples").listDirectoryEntries("*.yaml").sorted().associate { it.name to it.readText() }

private fun OutlineEntry.ranges(): List<Range> {
    check(name.isNotBlank() && range.start <= nameRange.start && nameRange.end <= range.end) { "a client would refuse the entry '$name'" }
    return listOf(range) + children.flatMap { it.ranges() }
}

/** Asks all that a keystroke brings about. Each range must lie in the text, and each completion end at the cursor. */
private fun Editing.survives(text: String, cursor: Int = text.length) = runCatching {
    val document = open(text)
    val completions = document.completions(cursor).map { it.range }
    val others = document.diagnostics().map { it.range } + document.outline().flatMap { it.ranges() } + listOfNotNull(document.hover(cursor)?.range)
    check(completions.all { it.end == cursor } && (completions + others).all { it.start in 0..it.end && it.end <= text.length })
}.getOrElse { throw AssertionError("with the cursor after:\n${text.take(cursor).takeLast(500)}", it) }

class HalfTypedTest : FunSpec({
    val editing = Editing(project())
    SAMPLES.keys.shouldNotBeEmpty()

    context("every prefix of a sample") {
        withData(SAMPLES) { text -> (0..text.length).forEach { editing.survives(text.take(it)) } }
    }

    test("a sample with a part cut out or a sign put in") {
        val random = Random(1)
        repeat(500) {
            val text = SAMPLES.values.random(random)
            val at = random.nextInt(text.length)
            val changed = text.take(at) + "{}[]\"':,#&*!|>-?\t\r\n\\\u0000\uD83D".random(random) + text.drop(at + random.nextInt(20))
            editing.survives(changed, at)
            editing.open(changed).run {
                references(at, true)
                definition(at)
                runCatching { rename(at, "other") }.onFailure { if (it !is CodedException) throw it }
            }
        }
    }

    context("text that no one would write") {
        val doubling = "a0: &a0 [x, x]\n" + (1..60).joinToString("") { "a$it: &a$it [*a${it - 1}, *a${it - 1}]\n" }
        withData(
            mapOf(
                "brackets" to "states: " + "[".repeat(20_000),
                "dashes" to "- ".repeat(20_000),
                "indentation" to (0..500).joinToString("") { " ".repeat(it) + "a:\n" },
                "aliases that double" to doubling,
                "aliases in a chain" to "a0: &a0 [x]\n" + (1..5_000).joinToString("") { "<<: &a$it [*a${it - 1}]\n" } + "b: *a5000",
                "a long action" to "states:\n  a:\n    type: step\n    command: echo {{" + ".a".repeat(20_000),
            ),
        ) { editing.survives(it) }
    }
})
