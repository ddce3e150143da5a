package dev.awf.cli

import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.JsonReader
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

private const val STATES = """
    each: {type: map, items: [good, "{{.inputs.pin}}", sad], body: [work], strategy: best_effort, on_success: done}
    work:
      type: step
      command: printf %s "did {{.loop.Item}}"
      transitions: [{when: "loop.Item == 'sad'", goto: hopeless}]
    hopeless: {type: terminal, status: failure, message: "no hope, even with {{.inputs.pin}}"}
"""

/** How the command tells of a map's items. */
class ItemReportsTest : FunSpec({
    fun tickets() = project().workflow(STATES, "inputs: [{name: pin, secret: true, default: hush-hush}]")

    fun Project.events() = awf("logs", "last", "-f", "json").exits(0).out.trim().lines().map { Doc.of(JsonReader.read(it)) }

    test("an item that fails in a run that succeeds is in the progress, the status, the report and the log") {
        tickets().run {
            val ran = awf("run", "w").exits(0).says("✓ each[0] good", "✓ each[1] ***", "✗ each[2] sad failed", "no hope, even with ***")
            ran.err shouldContain "each has succeeded, but 1 of its 3 items failed"
            awf("status", "last").out shouldContain Regex("each\\[2] sad failed: .*no hope")
            awf("logs", "last").out shouldContain Regex("\\[each\\[2]] \\[item failed: .*no hope")
            val report = awf("status", "last", "-f", "json")
            report.json.children("failed_items").map { it.text("path") to it.text("item") } shouldBe listOf("each[2]" to "sad")
            report.out shouldNotContain "hush-hush"
        }
    }

    test("a failed item's hint is in the progress, the status and the report") {
        val each = "each: {type: map, items: [a], body: [ask], strategy: best_effort, on_success: done}"
        project().workflow("$each\nask: {type: agent, provider: claude, prompt: hi}").run {
            env["PATH"] = "$home"
            val hint = "install it, or add its folder to PATH"
            awf("run", "w").exits(0).says("Hint: $hint")
            awf("status", "last").says("Hint: $hint")
            awf("status", "last", "-f", "json").json.children("failed_items").single().text("hint") shouldBe hint
        }
    }

    test("events have each item and its result, masked") {
        tickets().run {
            awf("run", "w").exits(0)
            val items = events().filter { it.text("kind").startsWith("item.") }.sortedBy { it.text("path") }
            items.map { "${it.text("kind")} ${it.text("path")} ${it.text("item")}${it.text("result")}" } shouldBe listOf(
                "item.started each[0] good",
                "item.completed each[0] did good",
                "item.started each[1] ***",
                "item.completed each[1] did ***",
                "item.started each[2] sad",
                "item.failed each[2] ",
            )
            items.last().text("error") shouldContain "no hope, even with ***"
        }
    }

    test("an event has only the start of a long result") {
        project().workflow("each: {type: map, items: [a], body: [work], on_success: done}\nwork: {type: step, command: 'printf %070000d 1'}").run {
            awf("run", "w").exits(0)
            val end = events().single { it.text("kind") == "item.completed" }
            (end.text("result").length to end.flag("truncated")) shouldBe (65_536 to true)
        }
    }

    test("an item that a resume or a retry has mended no longer counts as failed") {
        val work = "work: {type: step, command: 'test -e {{.loop.Item}} || { touch {{.loop.Item}}; false; }'}"
        project().workflow("each: {type: map, items: [a, b], body: [work], strategy: all_complete, on_success: done}\n$work").run {
            awf("run", "w", "-f", "json").exits(3).json.children("failed_items").size shouldBe 2
            awf("resume", "last", "-f", "json").exits(0).json.has("failed_items") shouldBe false
            edit("[a, b]", "[c], retry: {max_attempts: 2}")
            awf("run", "w", "-f", "json").exits(0).json.has("failed_items") shouldBe false
        }
    }

    test("a single step may be a map, whose terminals end only its items") {
        tickets().awf("run", "w", "--step", "each").exits(0).says("""["did good","did ***"]""", "each[2] sad failed")
    }

    test("--no-wait tells of a wait once") {
        val ran = project().workflow("hear: {type: wait, signal: ci, on_success: done}").awf("run", "w", "--no-wait").exits(75)
        Regex("waits for the signal").findAll(ran.out).count() shouldBe 1
    }

    test("one finished step is counted in the singular") {
        project().workflow("a: {type: step, command: 'true', on_success: b}\nb: {type: step, command: 'false', on_success: done}").run {
            awf("run", "w").exits(3)
            awf("resume", "--list").out shouldContain "1 step completed"
        }
    }
})
