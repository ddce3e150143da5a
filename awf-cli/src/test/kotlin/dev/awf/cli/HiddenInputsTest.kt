package dev.awf.cli

import dev.awf.internal.value.Doc
import dev.awf.internal.value.JsonReader
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

/** An input is secret as declared, by its name, or by the argument that it feeds. */
class HiddenInputsTest : FunSpec({
    val project = project().workflow(
        "a: {type: operation, operation: webhook.send, inputs: {url: '{{.inputs.hook}}', payload: 1}, on_success: done}",
        """
        inputs:
          - {name: pin, secret: true, default: hush-a, validation: {enum: [hush-a, hush-b]}}
          - {name: api_token, default: hush-c, validation: {enum: [hush-c, hush-d]}}
          - {name: hook, default: 'http://127.0.0.1/hush-e'}
          - {name: tea, default: oolong}
        """,
    )
    val api by autoClose(lazy { Served(project) })

    fun String.showsOnlyThePlainDefault() {
        this shouldContain "oolong"
        this shouldNotContain "hush"
    }

    context("no command shows a secret default") {
        withData("validate w", "run w --help", "run w --help -f json", "describe w", "describe w -f json") { args ->
            project.awf(*args.split(" ").toTypedArray()).exits(0).out.showsOnlyThePlainDefault()
        }
    }

    context("no route shows a secret default") {
        withData("w", "w/describe", "local/w/graph") { path -> api.call("GET /api/workflows/$path").has(200).text.showsOnlyThePlainDefault() }
    }

    test("a refusal does not list a secret's allowed values") {
        project.awf("run", "w", "-i", "pin=x", "-i", "api_token=y").exits(1).says("not in allowed values").err shouldNotContain "hush"
    }

    context("a workflow whose operation is broken is still described") {
        withData("operation: webhook.send, inputs: 3", "operation: webhook.send", "operation: [a]", "inputs: {}") { keys ->
            project().workflow("a: {type: operation, $keys, on_success: done}", "inputs: [{name: tea}]").awf("describe", "w").says("tea", "Issues")
        }
    }

    test("an MCP tool shows none, and has its workflow's name however the file's suffix is spelt") {
        project.sh("cp .awf/workflows/w.yaml LOUD.YAML")
        val server = project.spawn("mcp", "LOUD.YAML")
        val answer = server.outputWriter().use { requests ->
            val greeting = """{"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": {"name": "t", "version": "1"}}"""
            val answers = server.inputReader().lineSequence().iterator()
            fun send(fields: String) = requests.append("{\"jsonrpc\": \"2.0\", $fields}\n").flush()
            send(""" "id": 1, "method": "initialize", "params": $greeting""")
            answers.next()
            send(""" "method": "notifications/initialized" """)
            send(""" "id": 2, "method": "tools/list" """)
            answers.next()
        }
        server.waitFor() shouldBe 0
        answer.showsOnlyThePlainDefault()
        Doc.of(JsonReader.read(answer)).child("result").children("tools").single().text("name") shouldBe "w"
    }
})
