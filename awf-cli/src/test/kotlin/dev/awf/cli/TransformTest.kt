package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldNotContain

private const val INPUTS = "inputs: [{name: n, type: integer, default: 2}, {name: text, default: '[1, 2.0]'}]"

private fun transform(engine: String, input: String, expression: String) =
    "type: transform\nengine: $engine\n${if (input.isEmpty()) "" else "input: $input\n"}expression: |-\n  $expression"

class TransformTest : FunSpec({
    context("the result is both the Output and an output") {
        withData(
            transform("gotemplate", "{list: [a, '{{.inputs.n}}']}", "{{range .input.list}}<{{.}}>{{end}}{{.inputs.n}}") to "<a><2>2",
            transform("gotemplate", "'{{.inputs.text}}'", "{{.input}}") to "[1, 2.0]",
            transform("gotemplate", "", "{{.input.workflow.Name}}") to "w",
            transform("jq", "'{{.inputs.text}}'", ".[]") to "[1,2]",
            transform("jq", "{n: '{{.inputs.n}}'}", """{m: (.n * 1e9), t: "{{"}""") to """{"m":2000000000,"t":"{{"}""",
            transform("jq", "", "\"\\(.inputs.n) \\(.workflow.Name) \\(env.SHELL)\"") to "2 w /bin/bash",
            transform("jq", "false", "not") to "true",
            transform("jq", "", "empty") to "null",
            transform("jsonpath", "'{{.inputs.text}}'", "$[1]") to "2",
            transform("jsonpath", "", "$.inputs[?@ == 2]") to "[2]",
        ) { (keys, result) ->
            val project = project().logging(keys, "{{.states.a.Output}}", "{{.states.a.Response.result}}", top = INPUTS)
            project.awf("validate", "w").exits(0)
            project.awf("run", "w").exits(0)
            project.log shouldBe listOf(result, result)
        }
    }

    test("a result keeps its type for later states, across a resume") {
        val project = project().workflow(
            """
            read: {type: step, command: "echo '[3, 4]'", parse_output: json, on_success: a}
            a: {type: transform, engine: jq, expression: ".states.read.Response.parsed | map({n: .})", on_success: gate}
            gate: {type: step, command: 'seq 9999; test -e go', on_success: each}
            each: {type: for_each, items: "{{.states.a.Response.result}}", body: [say], on_complete: done}
            say: {type: step, command: 'echo {{.loop.Item.n}} >> log'}
            """,
        )
        project.awf("run", "w").exits(3)
        project.file("go")
        project.awf("resume", project.sh("ls ${project.home}/.local/share/awf/runs").trim()).exits(0)
        project.log shouldBe listOf("3", "4")
    }

    context("a mistake fails validation, with its place") {
        withData(
            listOf(
                transform("jq", "", ".a | ]") to listOf("w.yaml:9:12", "bad jq in 'expression' of state 'a'"),
                transform("jq", "", "map(lenght)") to listOf("w.yaml:9:11", "length/0"),
                transform("jq", "", ".a == {{.inputs.n}}") to listOf("pass values through 'input'"),
                "type: transform\nengine: jsonpath\nexpression: $.a-b" to listOf("w.yaml:8:20", "['a-b']"),
                transform("gotemplate", "", "{{.inptu}}") to listOf("there is no 'inptu'"),
                transform("gotemplate", "'{{.input}}'", "x") to listOf("there is no 'input'"),
                transform("xpath", "", "/a") to listOf("one of gotemplate, jsonpath, jq"),
            ).associateBy { it.first },
        ) { (keys, messages) ->
            val ran = project().logging(keys, "x").awf("validate", "w").exits(2)
            messages.forEach { ran.says(it) }
        }
    }

    context("bad input or a failing program is BAD_INPUT") {
        withData(
            transform("jsonpath", "plain", "$") to "'input' is not JSON",
            transform("jq", "1", ".a") to "Cannot index number",
            transform("jq", "", """error("no stock")""") to "no stock",
            transform("jq", "", "def f: [f]; f") to "recurses too deeply",
            transform("jq", "", "reduce range(600) as \$i (1; [.])") to "nested deeper than the limit",
            transform("jq", "", """repeat("x" * 1000)""") to "larger than the limit of 64 MiB",
        ) { (keys, message) ->
            val ran = project().logging(keys, "x").awf("run", "w").exits(3).says("EXECUTION.STEP.BAD_INPUT", message)
            ran.err shouldNotContain "Exception"
        }
    }

    context("a timeout stops a program that would not end, and its thread") {
        withData(
            transform("jq", "", "until(false; .)"),
            transform("jsonpath", "'[${"0,".repeat(999)}0]'", "$[?$[?$[?$[?@ == 1]]]]"),
        ) { keys ->
            project().logging("timeout: 300ms\n$keys", "x").awf("run", "w").exits(3).says("EXECUTION.COMMAND.TIMEOUT")
            Thread.getAllStackTraces().keys.filter { it.name == "awf-transform" }.onEach { it.join(60_000) }.none { it.isAlive } shouldBe true
        }
    }

    test("a branch that is no longer wanted is cancelled") {
        project().workflow(
            """
            both: {type: parallel, parallel: [spin, quick], strategy: any_succeed, on_success: done}
            spin: {type: transform, engine: jq, expression: "last(repeat(1))"}
            quick: {type: step, command: sleep 0.3}
            """,
        ).awf("run", "w").exits(0)
    }
})
