package dev.awf.cli

import dev.awf.cli.internal.command.Cli
import dev.awf.cli.internal.terminal.Streams
import dev.awf.internal.base.value.Json
import dev.awf.internal.language.project.Directories
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.io.ByteArrayOutputStream
import java.io.InputStream
import java.io.PrintStream
import java.util.concurrent.CompletableFuture

private const val WORD = "inputs: [{name: word, type: string, required: true}, {name: n, type: integer, default: 1}, {name: key, type: string, secret: true}]"

/** The workflow `w` logs its word, runs [states], and has the word as its result. */
private fun Project.words(vararg words: String, states: String = "b: {type: step, command: 'true', on_success: end}", top: String = "") = apply {
    val first = "a: {type: step, command: 'echo \"{{.inputs.word}}\" | tee -a log', on_success: b}"
    workflow("$first\n$states\nend: {type: terminal, result: '{{.inputs.word}}'}", "$WORD\n$top")
    file("cases.jsonl", words.joinToString("") { """{"inputs": {"word": "$it"}, "expected": "$it"}""" + "\n" })
}

private fun evalArguments(pass: String = "result == expected") = arrayOf("eval", "w", "--cases", "cases.jsonl", "--pass", pass)

private fun Project.eval(vararg more: String, pass: String = "result == expected") = awf(*evalArguments(pass), *more)

private fun Ran.rows() = json.children("variants")

private fun Ran.counts() = rows().map { "${it.whole("passed")}/${it.whole("runs")}" }

private fun Project.statuses() = awf("history", "-f", "json").jsonList.map { it.text("status") }.sorted()

class EvalTest : FunSpec({
    test("each case runs for each combination and repeat, and those that do not pass are listed with their runs") {
        project().words("cat", "dog").run {
            val ran = eval("--vary", "n=1,2", "--vary", """word=["cat", "a, b"]""", "--repeat", "2", "--max-concurrent", "3", "-f", "json").exits(0)
            ran.rows().map { Json.write(it.get("inputs")) } shouldBe
                listOf("""{"n":1,"word":"cat"}""", """{"n":1,"word":"a, b"}""", """{"n":2,"word":"cat"}""", """{"n":2,"word":"a, b"}""")
            ran.counts() shouldBe listOf("2/4", "0/4", "2/4", "0/4")
            val runs = awf("history", "--label", "eval=${ran.json.text("id")}", "-f", "json").jsonList.associate { it.text("id") to it.text("result") }
            runs.size shouldBe 16
            ran.json.children("failures").map { it.whole("line") to runs[it.text("run_id")] }.toSet() shouldBe setOf(1L to "a, b", 2L to "cat", 2L to "a, b")
        }
    }

    test("a pipe gets no bar, a terminal does, and the rate is compared exactly") {
        project().words("cat", "dog").run {
            file(".awf/prompts/p.md", "cat")
            val piped = eval("--vary", "word=@prompts/p.md", "--min-pass-rate", "0.5").exits(0)
            piped.says("2/2 done, 1 passed", "@prompts/p.md  1/2     50%", "cases.jsonl:2", "result:   \"cat\"", "expected: \"dog\"")
            piped.out shouldNotContain "\r"
            eval("--vary", "word=cat", "--min-pass-rate", "0.501").exits(3).says("below 0.501: word=cat passed 1 of 2")
            val screen = ByteArrayOutputStream()
            Cli(Directories(dir, env.toMap()), Streams(InputStream.nullInputStream(), PrintStream(screen), PrintStream(screen)) { it == 1 }) { }
                .run(evalArguments().asList()) shouldBe 0
            "$screen" shouldContain Regex("─+.* 1/2 done, 1 passed\r")
        }
    }

    context("nothing runs if something is wrong") {
        withData(
            mapOf(
                "--pass result ==" to "--pass: expected a value, found the end (column 10)",
                "--pass reslt == 1" to "did you mean 'result'?",
                "--pass {{.result}}" to "with no {{ }}",
                "--pass result.x == 1" to "fromJSON(result)",
                "--pass states.c.Output == 1" to "state 'c' does not exist",
                "--pass states.a.Outptu == 1" to "did you mean 'Output'?",
                "--pass inputs.wrd == 1" to "did you mean 'word'?",
                "--pass expected.label == 1" to "no case has expected.label",
                "--pass 1 + 2" to "neither true nor false",
                "--vary n=1,many" to "varied value 2: inputs.n",
                "--vary wrd=a,b" to "did you mean 'word'?",
                "--vary word=a,,b" to "JSON list",
                "--vary word=\"a, b\",c" to "JSON list",
                "--vary word=a,a" to "the same value twice",
                "--vary word=@prompts/none.md" to "prompt 'none.md' not found",
                "--input n=many" to "cases.jsonl:1: inputs.n",
                "--min-pass-rate 90" to "from 0 to 1",
                "--repeat 2000000000" to "limit of 100,000",
                "--max-concurrent 0" to "--max-concurrent",
            ).mapValues { it.key to it.value },
        ) { (flag, message) ->
            project().words("cat").run {
                eval(flag.substringBefore(' '), flag.substringAfter(' ')).exits(1).says(message)
                log.shouldBeEmpty()
            }
        }
    }

    test("a condition that fails on one case fails only that case, and sees the states as the run left them") {
        val states = "b: {type: group, body: [c], on_success: end}\nc: {type: step, command: 'echo in'}"
        project().words("7", "cat", states = states).run {
            val ran = eval("-f", "json", pass = "int(states.a.Output) == 7 and states.c.Output == 'in' and inputs.n == 1").exits(0)
            ran.counts() shouldBe listOf("1/2")
            ran.json.children("failures").single().text("reason") shouldContain "cannot be evaluated: \"cat"
        }
    }

    test("secrets are judged by their values and never printed") {
        project().words("cat", states = "b: {type: step, command: 'echo {{.inputs.key}}', on_success: end}").run {
            edit("result: '{{.inputs.word}}'", "result: '{{.inputs.key}}'")
            file("cases.jsonl", """{"inputs": {"word": "cat"}, "expected": "hunter-one"}""")
            val same = "result == expected and states.b.Output == expected"
            eval("--vary", "key=hunter-one,hunter-two", "-f", "json", pass = same).counts() shouldBe listOf("1/1", "0/1")
            listOf(same, "int(states.b.Output) > 1")
                .flatMap { pass -> listOf("text", "json").map { eval("--vary", "key=hunter-one,hunter-two", "-f", it, pass = pass) } }
                .forEach { it.says("***1", "***2").run { out + err } shouldNotContain "hunter" }
            file("cases.jsonl", """{"inputs": {"word": "cat", "key": "hunter-one"},}""")
            eval().exits(1).says("cases.jsonl:1").err shouldNotContain "hunter"
        }
    }

    context("a run that waits for long is left waiting, and reported") {
        withData(
            nameFn = { it.first },
            "approval" to "type: approval, message: Sure?, on_success: end",
            "signal" to "type: wait, signal: ci, on_success: end",
            "timer" to "type: wait, for: 1h, on_success: end",
        ) { (kind, keys) ->
            project().words("cat", "dog", states = "b: {$keys}").run {
                eval("--min-pass-rate", "1").exits(3).says("left waiting at b ($kind)", "2 runs left waiting")
                statuses() shouldBe listOf("waiting", "waiting")
            }
        }
    }

    test("a timer that ends soon is sat out, though the run is stored as waiting meanwhile") {
        project().words("cat", states = "b: {type: wait, for: 5500ms, on_success: end}").eval("-f", "json").counts() shouldBe listOf("1/1")
    }

    context("runs with one concurrency key take turns, and leave its holder alone") {
        withData("queue", "skip", "replace") { conflict ->
            project().words("cat", "dog", "owl", top = "concurrency: {key: one, on_conflict: $conflict}").run {
                eval("--max-concurrent", "3", "-f", "json").counts() shouldBe listOf("3/3")
                edit("type: step, command: 'true'", "type: wait, signal: ci")
                eval("--max-concurrent", "3").exits(0).says("0/3", "holds its concurrency key, and is waiting")
                statuses() shouldBe listOf("completed", "completed", "completed", "waiting")
            }
        }
    }

    test("every attempt counts in the cost, an unknown cost is not shown as none, and the daily budget holds") {
        MockServer { MockServer.chat(if ("\"terse\"" in it.body) "no JSON" else "{}") }.use { model ->
            val ask = "type: agent, provider: openai_compatible, prompt: hi, output_format: json, retry: {max_attempts: 2, initial_delay: 1ms}"
            project().words("cat", states = "b: {$ask, options: {base_url: '${model.url}', model: '{{.inputs.word}}'}, on_success: end}").run {
                file(".awf/config.yaml", "prices: {terse: {input: 1, output: 5}}\nbudget: {max_tokens_per_day: 400}")
                val rows = eval("--vary", "word=terse,cat", "-f", "json").rows()
                rows.map { listOf(it.whole("passed"), it.whole("tokens_used"), it.get("cost_usd"), it.whole("unpriced_calls")).joinToString() } shouldBe
                    listOf("0, 240, 0.0004, 0", "1, 120, 0, 1")
                eval("--repeat", "2").says("1/2", "unknown", "leaves out 1 call", "daily budget is spent")
            }
        }
    }

    test("a fallback's call counts in the cost") {
        MockServer { if ("\"down\"" in it.body) MockServer.Reply(status = 401) else MockServer.chat("hi") }.use { model ->
            fun choice(name: String) = "provider: openai_compatible, options: {base_url: '${model.url}', model: $name}"
            project().words("cat", states = "b: {type: agent, prompt: hi, ${choice("down")}, fallback: [{${choice("up")}}], on_success: end}").run {
                file(".awf/config.yaml", "prices: {up: {input: 1, output: 5}}")
                eval().exits(0).says("1/1     100%  120     $0.0002", "its next fallback is tried")
            }
        }
    }

    test("a signal cancels the runs that are underway, starts no other, and reports what was done") {
        val slow = "b: {type: step, command: 'test {{.inputs.word}} = cat || { echo $$ > pid; exec sleep 300; }', on_success: end}"
        project().words("cat", "dog", "owl", states = slow).run {
            val (out, handler) = ByteArrayOutputStream() to CompletableFuture<(Int) -> Unit>()
            val streams = Streams(InputStream.nullInputStream(), PrintStream(out), PrintStream(out)) { false }
            val cli = Cli(Directories(dir, env.toMap()), streams) { handler.complete(it) }
            val exit = CompletableFuture.supplyAsync { cli.run(evalArguments().asList()) }
            val pid = awaitPid("pid")
            handler.get()(130)
            Ran(exit.get(), "$out", "").exits(130).says("1/1     100%", "stopped after 1 of 3 runs")
            isAlive(pid) shouldBe false
            statuses() shouldBe listOf("cancelled", "completed")
        }
    }
})
