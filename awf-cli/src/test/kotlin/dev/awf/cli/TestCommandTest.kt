package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.nio.file.Files
import javax.xml.parsers.DocumentBuilderFactory
import kotlin.io.path.isRegularFile
import kotlin.io.path.writeBytes

/** Writes a test file of `w` with these cases, one a line from line 3, and runs it. */
private fun Project.cases(vararg cases: String): Ran {
    file(".awf/tests/t.yaml", "workflow: w\ncases:\n" + cases.joinToString("") { "  - {name: c, $it}\n" })
    return awf("test")
}

private fun Project.filesBesideTheTests() = listOf(dir, home).flatMap { root -> Files.walk(root).use { it.toList() } }
    .filter { it.isRegularFile() && !"$it".endsWith(".yaml") }

private const val NESTED = """
    each: {type: map, items: [a, b], body: [a_long_group], on_success: gate}
    a_long_group: {type: group, body: [check]}
    check: {type: step, command: "echo real-{{.loop.Item}}"}
    gate: {type: approval, message: "Go?", on_success: end}
    end: {type: terminal, result: "{{json .states.each.Response.results}}"}
"""

class TestCommandTest : FunSpec({
    context("a state that can touch the world fails the case by name, and leaves nothing behind") {
        withData(
            "type: step, command: touch ran",
            "type: script, language: sh, code: touch ran",
            "type: agent, provider: claude, prompt: Hi",
            "type: classify, provider: claude, input: Hi, output_cases: [a, b]",
            "type: http, url: 'http://127.0.0.1:1/'",
            "type: operation, operation: git.merge, inputs: {branches: [b]}",
            "type: operation, operation: absent.operation",
            "type: absent.step",
        ) { state ->
            project().workflow("risky: {$state, on_success: done, on_failure: done}").run {
                cases("expect: {status: completed}").exits(3).says("t.yaml:3: the run reached 'risky'")
                filesBesideTheTests().shouldBeEmpty()
            }
        }
    }

    test("clean-up, called workflows, hooks, worktrees, sandboxes and the audit log touch nothing") {
        project().workflow(
            """
            book: {type: step, command: touch booked, compensate: undo, post_hook: [{command: touch hook}], on_success: call}
            call: {type: call_workflow, workflow: child, workspace: worktree, on_success: done}
            undo: {type: step, command: touch undone}
            tidy: {type: step, command: touch tidied}
            """,
            "workspace: worktree\nsandbox: true\nfinally: [tidy]\nhooks: {workflow_error: [{command: touch hook}]}",
        ).workflow(
            """
            each: {type: map, items: [a], body: [ask], workspace: {type: worktree, commit: Done}, on_success: done}
            ask: {type: agent, provider: claude, prompt: Hi}
            """,
            name = "child",
        ).run {
            env["AWF_AUDIT_LOG"] = "$home/audit.jsonl"
            cases("stubs: {book: ok}, expect: {status: failed}").exits(3).says("reached 'ask'", "reached 'undo'", "reached 'tidy'")
            cases("stubs: {book: ok, call/ask: ok, tidy: ok}, expect: {status: completed, visits: {undo: 0}}").exits(0)
            filesBesideTheTests().shouldBeEmpty()
        }
    }

    test("the most specific name wins, among stubs and real states alike") {
        project().workflow(NESTED).cases(
            "stubs: {gate: approve, check: any, a_long_group/check: inner, 'each[1]/check': own}, expect: {result: {matches: 'inner.*own'}}",
            "stubs: {gate: approve, check: any}, real: ['each[0]/check'], expect: {result: {matches: 'real-a.*any'}}",
            "stubs: {gate: approve, 'each[0]/check': own}, real: [check], expect: {result: {matches: 'own.*real-b'}}",
            "stubs: {gate: approve, check: [first, second]}, expect: {result: {matches: 'first.*first'}, requests: {check: {contains: real-b}}}",
        ).exits(0).says("4 passed")
    }

    context("a file that names what cannot be is invalid, at its line") {
        withData(
            "stubs: {gate/check: x}" to "there is no state 'check' inside 'gate'",
            "stubs: {'a_long_group[0]/check': x}" to "takes no index",
            "stubs: {'each[0]': x}" to "is an item",
            "stubs: {end: x}" to "is a terminal",
            "stubs: {check: }" to "lacks a stub",
            "stubs: {check: []}" to "lacks a stub",
            "stubs: {check: {verdict: ok}}" to "has no 'verdict'",
            "stubs: {check: {takes: soon}}" to "must be a duration",
            "stubs: {check: {error_code: EXECUTION.COMMAND.TIMOUT}}" to "EXECUTION.COMMAND.TIMEOUT",
            "stubs: {check: x}, real: [check]" to "both stubbed and real",
        ) { (keys, message) -> project().workflow(NESTED).cases("$keys, expect: {status: completed}").exits(2).says("t.yaml:3:", message) }
        withData(
            "path: [each, ned]" to "did you mean 'end'",
            "visits: {}" to "expects nothing",
            "status: completed, result: " to "has no value",
            "result: {}" to "needs 'equals'",
            "result: done" to "must be a map",
            "result: {matches: '('}" to "is not a pattern",
            "status: fine" to "completed",
        ) { (keys, message) -> project().workflow(NESTED).cases("expect: {$keys}").exits(2).says("t.yaml:3:", message) }
    }

    test("a missing or broken workflow makes the file invalid, and replaces an earlier report") {
        project().run {
            cases("expect: {status: completed}").exits(2).says("t.yaml:1:", "workflow 'w' not found")
            workflow("a: {type: step, command: x, on_success: nowhere}")
            val report = file("report.xml", "stale")
            awf("test", "--junit", "report.xml").exits(2).says("w.yaml:", "nowhere")
            DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(report.toFile()).documentElement.getAttribute("errors") shouldBe "1"
            awf("test", "absent").exits(1).says("no such file or folder")
        }
    }

    test("a stub that its state could never give, and inputs that are refused, fail only their own cases") {
        project().workflow(NESTED, "inputs: [{name: n, type: integer}]").cases(
            "stubs: {check: x, gate: maybe}, expect: {status: failed}",
            "inputs: {n: many}, expect: {status: failed}",
            "inputs: {n: many}, expect: {error_code: USER.INPUT.VALIDATION_FAILED}",
            "stubs: {check: x, gate: approve}, expect: {status: completed}",
        ).exits(3).says("t.yaml:3: the stub of state 'gate'", "t.yaml:4: ", "cannot convert", "2 passed, 2 failed").err shouldNotContain "Exception"
    }

    test("an approval that nobody answers gives way to any timeout, and holds no key against the next case") {
        project().workflow(
            """
            limited: {type: group, body: [gate], timeout: 1h, on_success: done, on_failure: slow}
            gate: {type: approval, message: "Go?"}
            slow: {type: approval, message: "Now?", timeout: 1d, on_success: ci}
            ci: {type: wait, signal: ci, on_success: done}
            """,
            "concurrency: {key: one}",
        ).cases(
            "stubs: {slow: approve}, expect: {status: waiting}",
            "expect: {path: [limited, slow], error_code: EXECUTION.COMMAND.TIMEOUT}",
            "stubs: {slow: {verdict: approve, takes: 2d}}, expect: {error_code: EXECUTION.COMMAND.TIMEOUT}",
        ).exits(3).says("t.yaml:3: the run would wait in 'ci' for ever", "2 passed, 1 failed")
    }

    test("a real state's rows are gone in the next case, and a case's variables too") {
        project().workflow(
            """
            add: {type: datatable_insert, table: seen, row: {name: a}, on_success: end}
            end: {type: terminal, result: '{{orElse .env.STAGE "none"}}'}
            """,
            "data_tables: {seen: {primary_key: [name], columns: [{name: name, type: string}]}}",
        ).run {
            cases(
                "real: [add], expect: {status: completed}",
                "real: [add], expect: {status: completed}",
                "env: {STAGE: live}, stubs: {add: {}}, expect: {result: {equals: live}}",
                "stubs: {add: {}}, expect: {result: {equals: none}}",
            ).exits(0)
            awf("test", "-q").exits(0).out shouldBe "4 passed, 0 failed\n"
            filesBesideTheTests().shouldBeEmpty()
        }
    }

    test("a real agent is called after a stubbed one, and its call is the only thing that is stored") {
        MockServer(MockServer.chat("purr")).use { model ->
            project().workflow(
                """
                first: {type: agent, provider: openai_compatible, prompt: Hi, on_success: second}
                second: {type: agent, provider: openai_compatible, prompt: Hi, on_success: end}
                end: {type: terminal, result: "{{.states.first.Output}} {{.states.second.Output}}"}
                """,
            ).run {
                env += mapOf("OPENAI_BASE_URL" to model.url, "OPENAI_MODEL" to "mock")
                cases("stubs: {first: woof}, real: [second], expect: {result: {equals: woof purr}}").exits(0)
                awf("history", "-f", "json").jsonList.shouldBeEmpty()
                awf("usage", "-f", "json").exits(0).out shouldContain Regex("\"calls\": 1\\b")
            }
        }
    }

    test("a cycle that its stubs never leave is stopped") {
        project().workflow("poll: {type: step, command: x, on_success: done, on_failure: poll}")
            .cases("stubs: {poll: {exit_code: 1}}, expect: {status: completed}").exits(3).says("the run does not end", "'poll'")
    }

    test("a failure shows no secret, and its report is XML whatever the step printed") {
        project().workflow(
            """
            a: {type: step, command: "login {{.inputs.pin}}", on_success: done}
            """,
            "inputs: [{name: pin, secret: true}]",
        ).run {
            cases(
                "inputs: {pin: walnut-9431}, stubs: {a: x}, expect: {requests: {a: {equals: login walnut-9431}}}",
                "inputs: {pin: walnut-9431}, stubs: {a: {error: \"\\e[1m]]> <b> walnut-9431\"}}, expect: {requests: {a: {equals: logout}}}",
            ).exits(3).says("1 passed", "got:      \"login ***\"").out shouldNotContain "walnut"
            awf("test", "--junit", "out/report.xml").exits(3)
            DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(dir.resolve("out/report.xml").toFile())
                .getElementsByTagName("failure").item(0).textContent shouldContain "]]> <b> ***"
        }
    }

    test("a secret that the test file spells out is shown neither in a failure nor in a quoted line") {
        project().workflow(
            "a: {type: step, command: 'login {{.inputs.pin}} {{.env.API_TOKEN}}', on_success: done}",
            "inputs: [{name: pin, secret: true}]",
        ).run {
            val given = "env: {API_TOKEN: hazel-5512}, inputs: {pin: walnut-9431}"
            listOf(
                cases("$given, stubs: {a: x}, expect: {requests: {a: {equals: login hazel-5512 walnut-9431}}}").exits(3).says("differs in a secret"),
                cases("$given, stubs: {a: x}, expect: {requests: {a: {matches: ^walnut-9431}}, result: {contains: hazel-5512}}").exits(3).says("match ^***"),
                cases("$given, stubs: {b: x}, expect: {status: failed}").exits(2).says("there is no state 'b'"),
                cases("$given, stub: {a: x}, expect: {status: failed}").exits(2).says("unknown key 'stub'"),
            ).forEach { it.out + it.err shouldNotContain Regex("walnut|hazel") }
        }
    }

    test("an HTTP request is what the state wrote, without the statuses that fail it by default") {
        project().workflow("a: {type: http, url: 'http://127.0.0.1:1/', on_success: done}")
            .cases("""stubs: {a: {}}, expect: {requests: {a: {equals: 'http.request {"url":"http://127.0.0.1:1/"}'}}}""").exits(0)
    }

    test("a stub for an item that no case has gets a warning") {
        project().workflow(NESTED).run {
            cases("stubs: {gate: approve, check: any, 'each[2]/check': {exit_code: 1}}, expect: {status: completed}")
                .exits(0).says("t.yaml:3:", "the stub 'each[2]/check' was never used", "count from 0")
            cases(
                "stubs: {gate: approve, check: {exit_code: 1}, each: {json: [x]}, 'each[1]/check': unreached}, expect: {status: completed}",
                "stubs: {gate: approve, check: any, 'each[1]/check': own}, expect: {status: completed}",
            ).exits(0).err shouldNotContain "never used"
        }
    }

    test("an approval says what it cannot take: a verdict that it lacks, or a real answer") {
        project().workflow(NESTED).run {
            cases("stubs: {check: x, gate: aprove}, expect: {status: completed}").exits(3).says("\"aprove\" is none of its options, [approve, reject]")
            cases("stubs: {check: x}, real: [gate], expect: {status: completed}").exits(3).says("'gate' is under 'real', but nobody answers")
        }
    }

    test("in a subfolder, it says where the project is") {
        val outer = project().workflow(NESTED)
        Project(outer.dir).awf("test").exits(1).says("inside the project at ${outer.dir}; change to that folder")
    }

    context("a file gives the same result however it was saved") {
        val text = "workflow: w\ncases:\n  - name: café\n    stubs:\n      a: |\n        1\n        2\n    expect: {result: {equals: \"1\\n2\\n\"}}\n"
        withData(
            mapOf(
                "CRLF and a byte-order mark" to ("\uFEFF" + text.replace("\n", "\r\n")).toByteArray(),
                "UTF-16" to text.toByteArray(Charsets.UTF_16),
            ),
        ) { bytes ->
            project().workflow("a: {type: step, command: x, on_success: end}\nend: {type: terminal, result: '{{.states.a.Output}}'}").run {
                file(".awf/tests/T.YML").writeBytes(bytes)
                file(".awf/tests/._T.YML", "\u0000")
                awf("test").exits(0).says("✓ café", "1 passed")
            }
        }
    }
})
