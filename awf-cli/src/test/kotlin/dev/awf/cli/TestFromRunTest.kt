package dev.awf.cli

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

/** Prints the last run's test, and checks that it passes with nothing real. Gives what was printed. */
private fun Project.recorded(warning: String? = null): String {
    val before = log
    val printed = awf("test", "--from-run", "last").exits(0)
    file(".awf/tests/recorded.yaml", printed.out)
    withClue(printed.out.take(5000)) {
        if (warning == null) printed.err shouldBe "" else printed.err shouldContain warning
        awf("test").exits(0).says("1 passed")
    }
    log shouldBe before
    return printed.out
}

private fun ending(result: String) = "\nend: {type: terminal, result: '$result'}"

class TestFromRunTest : FunSpec({
    test("retries, loops, maps, parallels and calls") {
        project().workflow(
            """
            flaky:
              type: step
              command: echo try >> log; [ $(wc -l < log) -gt 2 ] || { echo busy >&2; exit 7; }; echo note >&2; echo '[1, 2]'
              retry: {max_attempts: 3, initial_delay: 1ms, retryable_exit_codes: [7]}
              on_success: rounds
            rounds: {type: for_each, items: [x, y], body: [each], on_complete: both}
            each: {type: map, items: "{{.states.flaky.Output}}", body: [check], strategy: best_effort}
            check: {type: step, command: "echo {{.loop.Parent.Item}}{{.loop.Item}} | grep -v y2"}
            both: {type: parallel, parallel: [left, right], on_success: end}
            left: {type: call_workflow, workflow: child, inputs: {word: "007"}}
            right: {type: call_workflow, workflow: child, inputs: {word: "no: #"}}
            """.trimIndent() + ending("{{.states.flaky.Stderr}}{{json .states.each.Response.items}}{{.states.left.Output}}{{.states.right.Output}}"),
        ).workflow(
            "check: {type: step, command: 'printf %s \"{{.inputs.word}}\"', on_success: end}" + ending("{{.states.check.Output}}"),
            "inputs: [{name: word}]",
            "child",
        ).run {
            awf("run", "w").exits(0)
            recorded().run {
                shouldContain("rounds/each[1]/check")
                shouldContain("error: busy")
            }
        }
    }

    test("approvals, signals and timeouts") {
        project().workflow(
            """
            gate: {type: approval, message: "Go?", options: [go, again], routes: {go: ci, again: gate}}
            ci: {type: wait, signal: ci, on_success: quiet}
            quiet: {type: wait, signal: never, timeout: 1ms, on_success: done, on_failure: slow}
            slow: {type: step, command: sleep 60, timeout: 20ms, on_success: done, on_failure: end}
            """.trimIndent() + ending("{{json .states.gate.Response}} {{json .states.ci.JSON}} {{.states.ci.Response.by}} {{.states.slow.Error}}"),
        ).run {
            awf("run", "w").exits(75)
            awf("test", "--from-run", "last").exits(1).says("is waiting")
            awf("respond", "last", "again").exits(75)
            awf("signal", "last", "ci", "--data", """{"n": 1.50, "s": "true", "none": null}""").exits(0)
            awf("respond", "last", "go", "--comment", "fine").exits(0)
            recorded()
        }
    }

    test("a failure that cancels other items and is undone, and then its resume") {
        project().workflow(
            """
            book: {type: step, command: echo booked, compensate: undo, on_success: each}
            each: {type: map, items: [0, 1, 2, 3], body: [work], max_concurrent: 2, on_success: done}
            work: {type: step, command: '[ -e mended ] || case {{.loop.Item}} in 0) sleep 60;; 2) exit 4;; esac'}
            undo: {type: step, command: echo undone >> log}
            tidy: {type: step, command: echo tidied >> log}
            """,
            "finally: [tidy]",
        ).run {
            awf("run", "w").exits(3)
            recorded() shouldContain "undo:"
            file("mended")
            awf("resume", "last").exits(0)
            recorded() shouldNotContain "exit_code"
        }
    }

    test("agents, tables and requests that fail") {
        val label = MockServer.chat("""{"verdict": "Bug", "confidence": 0.9}""")
        MockServer(MockServer.chat("""{"n": 2}"""), label, MockServer.Reply("gone", 404)).use { mock ->
            project().workflow(
                """
                ask: {type: agent, provider: openai_compatible, prompt: Count, output_format: json, on_success: sort}
                sort: {type: classify, provider: openai_compatible, input: Hi, output_cases: [bug, idea], routes: {bug: get, default: done}}
                get: {type: datatable_get, table: seen, key: a, routes: {found: done, not_found: fetch}}
                fetch: {type: http, url: "${mock.url}/x", retryable_status_codes: [404], on_success: done, on_failure: end}
                """.trimIndent() +
                    ending("{{.states.ask.JSON.n}} {{json .states.sort.Response}} {{.states.fetch.Response.status_code}} {{.states.fetch.Error}}"),
                "data_tables: {seen: {primary_key: [name], columns: [{name: name, type: string}]}}",
            ).run {
                env += mapOf("OPENAI_BASE_URL" to mock.url, "OPENAI_MODEL" to "mock")
                awf("run", "w").exits(0).says("404")
                recorded() shouldContain "path: [ask, sort, get, fetch, end]"
            }
        }
    }

    test("the branch that won a race wins again") {
        project().workflow(
            """
            race: {type: parallel, parallel: [slow, fast], strategy: any_succeed, on_success: end}
            slow: {type: step, command: sleep 60}
            fast: {type: step, command: echo won}
            """.trimIndent() + ending("{{.states.fast.Output}}"),
        ).run {
            awf("run", "w").exits(0)
            recorded()
        }
    }

    test("secrets are masked, whatever rules their inputs have") {
        project().workflow(
            "a: {type: step, command: 'echo {{.inputs.pin}} {{.inputs.code}} \$API_TOKEN; printf %s {{.inputs.pin}} | base64 >&2', on_success: end}" +
                ending("{{.inputs.code}} {{.states.a.Output}}"),
            "inputs: [{name: pin, secret: true, validation: {pattern: '^[a-z]+-[0-9]+$'}}, {name: code, type: integer, secret: true}]",
        ).run {
            env["API_TOKEN"] = "hazel-5512-nut"
            awf("run", "w", "-i", "pin=walnut-9431", "-i", "code=86420975").exits(0)
            env -= "API_TOKEN"
            recorded() shouldNotContain Regex("walnut|86420975|hazel|d2FsbnV0")
        }
    }

    test("a large output is kept whole, unless no file could hold it") {
        project().workflow(
            "a: {type: step, command: 'seq {{.inputs.lines}}', on_success: end}" + ending("length {{len .states.a.Output}} chars"),
            "inputs: [{name: lines}]",
        ).run {
            awf("run", "w", "-q", "-i", "lines=20000").exits(0)
            recorded() shouldContain "length 108894 chars"
            awf("run", "w", "-q", "-i", "lines=1300000").exits(0)
            recorded("outputs are cut")
        }
    }

    test("of a result with the run's id, the rest is expected") {
        project().workflow("a: {type: step, command: echo hi, on_success: end}" + ending("Run (1) {{.workflow.ID}} says {{.states.a.Output}}")).run {
            awf("run", "w").exits(0)
            recorded("only its start and its end")
            edit("says", "sings")
            awf("test").exits(3)
        }
    }

    test("a variable that a step reads need not be set for the test") {
        project().workflow("a: {type: step, command: 'echo {{.env.REGION}} {{.env.API_TOKEN}}', on_success: done}").run {
            env += mapOf("REGION" to "north", "API_TOKEN" to "hazel-5512-nut")
            awf("run", "w").exits(0)
            env -= "REGION"
            recorded() shouldNotContain "hazel"
            env -= "API_TOKEN"
            awf("test").exits(0)
        }
    }

    test("a branch on the environment is stubbed once it would go another way") {
        project().workflow("a: {type: branch, expr: \"env.STAGE == 'live'\", routes: {true: end, false: done}}" + ending("live")).run {
            env["STAGE"] = "live"
            awf("run", "w").exits(0)
            recorded() shouldNotContain "stubs"
            env["STAGE"] = "test"
            recorded() shouldContain "stubs"
        }
    }
})
