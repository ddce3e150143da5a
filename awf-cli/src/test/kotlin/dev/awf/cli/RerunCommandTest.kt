package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

private const val SENDS = """each: {type: map, items: [a, b], body: [send], max_concurrent: 1, strategy: STRATEGY, on_success: done}
send: {type: step, command: "echo {{.loop.Item}} >> log; [ {{.loop.Item}} = a ] || [ -e mended ]"}"""

private fun Project.sending(strategy: String, top: String = "") = workflow(SENDS.replace("STRATEGY", strategy), top)

/** What the command and the route add to a rerun. */
class RerunCommandTest : FunSpec({
    test("a run that completes with a failed item names the command that redoes it") {
        project().sending("best_effort", "inputs: [{name: key, secret: true}]").run {
            awf("run", "w", "--run-id", "one", "-i", "key=hush-hush").exits(0).err shouldContain "awf rerun one --failed --input key=VALUE"
            awf("rerun", "one", "--failed").exits(1).says("--input key=VALUE")
            file("mended")
            awf("rerun", "one", "--failed", "-i", "key=hush-hush").exits(0).err shouldNotContain "rerun"
            sh("cat log") shouldBe "a\nb\nb\n"
            awf("status", "last").says("Rerun of: one", "completed (kept)")
        }
    }

    test("a resume of such a run names that command, and of another does not") {
        project().sending("best_effort").run {
            awf("run", "w", "--run-id", "one").exits(0)
            awf("resume", "one").exits(1).says("has already completed", "awf rerun one --failed")
            file("mended")
            awf("run", "w", "--run-id", "two").exits(0)
            awf("resume", "two").exits(1).says("has already completed").err shouldNotContain "--failed"
        }
    }

    test("so does an answer that completes it, and a rerun that keeps the item") {
        val asking = SENDS.replace("STRATEGY", "best_effort").replace("on_success: done", "on_success: ask")
        project().workflow("$asking\nask: {type: approval, message: Go on, on_success: done}").run {
            awf("run", "w", "--run-id", "one").exits(75)
            awf("respond", "one", "approve").exits(0).err shouldContain "awf rerun one --failed"
            awf("rerun", "one", "--from", "ask", "--run-id", "two").exits(75)
            awf("respond", "two", "approve").exits(0).err shouldContain "awf rerun two --failed"
        }
    }

    test("a run that fails with them names a resume too") {
        project().sending("all_complete").awf("run", "w", "--run-id", "one").exits(3).says("awf resume one", "awf rerun one --failed")
    }

    test("the items that an any_succeed has stopped get no hint") {
        project().sending("any_succeed").run {
            edit("[a, b]", "[b, a]")
            awf("run", "w").exits(0).err shouldNotContain "rerun"
        }
    }

    test("--from and --failed exclude each other") {
        project().awf("rerun", "last", "--from", "a", "--failed").exits(1).says("only one of")
    }

    test("over HTTP, a key gives one run, and what cannot be redone is refused") {
        val project = project().sending("best_effort")
        Served(project).use { api ->
            val first = api.start().also { api.reaches(it, "completed") }
            val route = "POST /api/executions/$first/rerun"
            project.file("mended")
            val ids = List(2) { api.call(route, """{"failed": true}""", "Idempotency-Key" to "k").has(202).body.text("execution_id") }
            val second = ids.distinct().single()
            api.reaches(second, "completed").text("rerun_of") shouldBe first
            api.events(second).filter { it.text("kind") == "step.completed" && it.flag("kept") }.map { it.text("path") } shouldBe listOf("each[0]/send")
            api.call(route, "{}", "Idempotency-Key" to "k").has(422)
            api.call(route, """{"failed": true, "from_step": "each"}""").has(422)
            api.call(route, """{"from_step": "nowhere"}""").has(422)
            api.call("POST /api/executions/$second/rerun", """{"failed": true}""").has(409)
        }
    }
})
