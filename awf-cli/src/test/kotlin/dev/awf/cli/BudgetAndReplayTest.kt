package dev.awf.cli

import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.JsonReader
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

class BudgetAndReplayTest : FunSpec({
    val agent = "type: agent, provider: claude"

    test("a sub-workflow's budget ends it past its own routes, and its caller may go on") {
        project().cli("claude", "ok", "ok").run {
            workflow(
                "a: {$agent, prompt: a, on_success: b}\nb: {$agent, prompt: b, continue_on_error: true, on_success: done}",
                "budget: {max_cost_usd: 0.0001}",
                "inner",
            )
            workflow("call: {type: call_workflow, workflow: inner, on_success: done, on_failure: c}\nc: {$agent, prompt: c, on_success: done}").result()
            sh("cat claude.?.prompt") shouldBe "ac"
        }
    }

    test("failed calls count, across a resume too") {
        project().cli("claude", "rate-limit", "rate-limit", "ok").run {
            workflow("a: {$agent, prompt: a, retry: {max_attempts: 5, initial_delay: 1ms}, on_success: done, on_failure: done}", "budget: {max_agent_calls: 2}")
            awf("run", "w").exits(3).says("EXECUTION.BUDGET.EXCEEDED", "2 of max_agent_calls 2")
            awf("resume", "last").exits(3)
            edit("calls: 2", "calls: 3")
            awf("resume", "last").exits(0)
            log.size shouldBe 3
        }
    }

    test("a recording names callers, masks secrets and keeps errors") {
        project().cli("claude", "rate-limit", "ok").run {
            env["MY_TOKEN"] = "hunter2hunter2"
            workflow(
                "a: {$agent, prompt: 'use {{.env.MY_TOKEN}}', retry: {max_attempts: 2, initial_delay: 1ms}, on_success: b}\nb: {type: terminal, result: '{{.states.a.Output}}'}",
                name = "inner",
            )
            workflow("call: {type: call_workflow, workflow: inner, on_success: b}\nb: {type: terminal, result: '{{.states.call.Output}}'}")
            file("tape", "old\n")
            result("--record", "tape")
            sh("cat tape").trim().lines().map {
                Doc.of(JsonReader.read(it)).run { listOf(text("state"), text("prompt"), child("error").text("kind")) }
            } shouldBe
                listOf(listOf("call/a", "use ***", "rate_limit"), listOf("call/a", "use ***", ""))
            result("--replay", "tape") shouldBe "Hello from the mock."
            log.size shouldBe 2
        }
    }

    test("a replay prefers the line with the same prompt, and a broken one starts no run") {
        project().workflow("a: {$agent, prompt: mine, on_success: b}\nb: {type: terminal, result: '{{.states.a.Output}}'}").run {
            file("tape", """{"state": "a", "prompt": "other", "output": "1"}""" + "\n\n" + """{"state": "a", "prompt": "mine", "output": "2"}""")
            result("--replay", "tape") shouldBe "2"
            file("tape", "\n" + """{"state": "a"}""")
            awf("run", "w", "--replay", "tape").exits(1).says("tape:2: the line needs 'output' or 'error'")
        }
    }

    test("a recording is read however it was saved, and the way on replays too") {
        for (charset in listOf(Charsets.UTF_8, Charsets.UTF_16LE)) {
            project().workflow(
                "a: {type: agent, provider: claude, prompt: hi, on_success: b}\nb: {type: step, command: 'echo {{.states.a.Output}} > log; false', on_success: done}",
            ).run {
                file("my tape").toFile().writeText("\uFEFF{\"state\": \"a\", \"output\": \"né\"}\r\n\r\n", charset)
                awf("run", "w", "--replay", "my tape").exits(3).says("--replay 'my tape'")
                log shouldBe listOf("né")
            }
        }
    }

    test("--replay names the lines that no agent used, counting those of earlier executions") {
        project().workflow("a: {type: agent, provider: claude, prompt: hi, on_success: b}\nb: {type: step, command: 'test -e go', on_success: done}").run {
            file("r.jsonl", "{\"state\": \"a\", \"output\": \"x\"}\n\n{\"state\": \"aa\", \"output\": \"y\"}\n")
            val warning = "r.jsonl: no agent used line 3 (state 'aa')\n"
            awf("run", "w", "--replay", "r.jsonl").says(warning)
            file("go")
            awf("resume", "last", "--replay", "r.jsonl").exits(0).says(warning)
        }
    }
})
