package dev.awf.internal.loading

import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.harness.TestYaml
import dev.awf.internal.loading.builtin.BuiltIns
import dev.awf.internal.loading.describe.TypeHelp
import dev.awf.internal.loading.describe.WorkflowDescription
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe

class DescribeTest : FunSpec({
    val folder = workflowFolder()

    fun describe(text: String) = Doc.of(WorkflowDescription.of(folder.loader, folder.write(text.trimIndent())))

    context("the parts of a description") {
        val description = describe(
            """
            name: ship
            env: [HOME]
            inputs: [{name: size, type: integer, default: 2}, {name: pin, secret: true, required: true}]
            states:
              initial: both
              both: {type: parallel, parallel: [ask, sub], on_success: done, on_failure: done}
              ask: {type: agent, provider: claude, prompt: '{{.env.TOPIC}}'}
              sub: {type: call_workflow, workflow: other}
              done: {type: end}
            """,
        )
        withData(
            nameFn = { it.first },
            "name" to "'ship'",
            "inputs" to "[{'name': 'size', 'type': 'integer', 'required': false, 'description': '', 'default': 2, 'secret': false}, " +
                "{'name': 'pin', 'type': 'any', 'required': true, 'description': '', 'default': null, 'secret': true}]",
            "graph" to "{'entry': 'both', 'node_count': 4, 'edge_count': 3, 'leaves': ['ask', 'done', 'sub'], " +
                "'node_types': {'agent': 1, 'call_workflow': 1, 'parallel': 1, 'terminal': 1}}",
            "dependencies" to "{'channels': [], 'connectors': [], 'providers': ['claude'], 'other': {'env': ['HOME', 'TOPIC'], 'workflow': ['other']}}",
        ) { (part, expected) -> Json.write(description.get(part)) shouldBe Json.write(JsonReader.read(expected.replace('\'', '"'))) }
    }

    context("an issue has its level, the keys that lead to it, and its position") {
        withData(
            nameFn = { it.first },
            "a: {type: step, command: x, transitions: [{goto: z}, {goto: ghost}]}" to "error a.transitions[1].goto w.yaml:5:63",
            "a: {type: step, command: '{{.nope}}', on_success: z}" to "warning a.command w.yaml:5:32",
            "a: {type: stepp, on_success: z}" to "error a.type w.yaml:5:13",
            "a: [" to "error  w.yaml:5:7",
        ) { (state, expected) ->
            val issue = describe("name: w\nstates:\n  initial: a\n  z: {type: terminal}\n  $state").children("issues").single()
            listOf("level", "path", "position").joinToString(" ", transform = issue::text) shouldBe expected
        }
    }

    context("help on types and operations") {
        val all = TypeHelp.all(BuiltIns.registry(), TestYaml)

        test("each has a description, and a meaning for every key") {
            all.filter { it.helpText.text("description").isEmpty() }.map { it.type } shouldBe emptyList()
            all.flatMap { help -> help.fields.filter { help.meaning(it).isEmpty() }.map { "${help.type}.${it.name}" } } shouldBe emptyList()
        }
        test("an alias finds its type") { TypeHelp.named("end", all).type shouldBe "terminal" }
        test("an operation and its short form name each other") {
            val short = TypeHelp.named(TypeHelp.named("http.request", all).counterpart, all)
            (short.isOperation to short.counterpart) shouldBe (false to "http.request")
        }
        test("a misspelt name is refused with the nearest") {
            val refusal = shouldThrow<CodedException> { TypeHelp.named("paralel", all) }
            Triple(refusal.code(), refusal.message, refusal.hint()) shouldBe
                Triple(ErrorCode.INVALID_FORMAT, "there is no step type or operation 'paralel'", "did you mean 'parallel'?")
        }
    }
})
