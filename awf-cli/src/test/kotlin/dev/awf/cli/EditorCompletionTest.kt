package dev.awf.cli

import dev.awf.internal.base.source.Replacement
import dev.awf.internal.loading.load.Grammar
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.collections.shouldNotContainAnyOf
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

/** A workflow in which the state `a` is written as [state], with states before and after it. */
private fun around(state: String) = """
    name: w
    inputs:
      - {name: guest, type: string, description: Who comes}
      - {name: key, secret: true, default: hunter2}
    env: [REGION]
    states:
      initial: a
      fetch: {type: http, url: "http://localhost", description: Gets the list, on_success: a}
      a:STATE
      my-step: {type: call_workflow, workflow: deploy, on_success: done}
      done: {type: terminal}
""".trimIndent().replace("STATE", state.replace("\n", "\n    "))

class EditorCompletionTest : FunSpec({
    val editing = Editing(project())
    editing.project.workflow("a: {type: terminal}", "inputs: [{name: target, description: Where to}]\noutputs: [{name: url, from: '1'}]", "deploy")
    editing.project.file(".awf/templates/lint.yaml")
    fun offers(marked: String) = editing.at(marked) { completions(it) }.map { it.label }

    context("it offers what fits, and not what is marked with !") {
        withData(
            "\ntype: step\n^" to "command retry on_success !prompt !type",
            "\ncom^\ntype: step" to "command",
            "\n^" to "type use_template !command",
            "\ntype: ^" to "step agent http map !code",
            " {type: agent, ^}" to "prompt !script_file",
            " {type: agent, pro^" to "provider",
            " {type: step, on_success: ^" to "fetch done !guest !command",
            "\ntype: step\nretry:\n  ^" to "max_attempts !command",
            "\ntype: step\nretry: {backoff: ^}" to "linear",
            "\ntype: step\ncontinue_on_error: ^" to "true false",
            "\ntype: step\ntransitions:\n- ^" to "when goto",
            "\ntype: step\ntransitions:\n  - when: 'true'\n    ^" to "goto !when",
            "\ntype: step\ntransitions: [{goto: d^" to "done",
            "\ntype: step\non_failure:\n  ^" to "message",
            "\ntype: step\non_failure: ^" to "done !message",
            "\ntype: map\nbody: [fetch, ^]" to "my-step",
            "\ntype: while\nbody:\n  - fetch\n  - ^" to "my-step",
            "\ntype: parallel\nsteps:\n  - name: left\n    ^" to "command !name",
            "\ntype: parallel\nsteps: [{name: left}]\ncompensate: ^" to "left",
            "\ntype: approval\noptions: [ship, redo]\nroutes:\n  ^" to "ship redo default !approve",
            "\ntype: approval\nroutes: {approve: ^}" to "done",
            "\ntype: operation\noperation: ^" to "github.get_issue http.request",
            "\ntype: operation\noperation: http.request\ninputs:\n  ^" to "url method !command",
            "\ntype: connector\nmodule: ^" to "github slack",
            "\ntype: connector\nmodule: github\nop: ^" to "get_issue !request",
            "\ntype: channel\nchannel: slack\nop: send_message\nargs: {^}" to "text",
            "\ntype: http\nparse_response: ^" to "json raw",
            "\ntype: agent\nprovider: ^" to "claude codex",
            "\ntype: agent\nprovider: claude\noptions:\n  ^" to "model",
            "\ntype: call_workflow\nworkflow: ^" to "deploy",
            "\ntype: call_workflow\nworkflow: deploy\ninputs:\n  ^" to "target !guest",
            "\nuse_template: ^" to "lint",
            "\ntype: step\ncommand: echo {{.^" to "inputs states !len",
            "\ntype: step\ncommand: echo {{ ^ }}" to "inputs trimSpace",
            "\ntype: step\ncommand: {{.inputs.^}}" to "guest",
            "\ntype: step\ncommand: \"echo {{trimSpace (.inputs.g^" to "guest !fetch",
            "\ntype: step\ncommand: |\n  # it's a comment\n\n  echo {{$.states.^" to "fetch my-step !guest",
            "\ntype: step\ncommand: 'echo {{.states.my-step.^}}'" to "Output ExitCode",
            "\ntype: step\ncommand: echo {{.states.fetch.Response.^" to "status_code",
            "\ntype: step\ncommand: echo {{.states.my-step.Response.^" to "url result !NAME",
            "\ntype: step\ncommand: echo {{index .states \"^" to "my-step",
            "\ntype: step\ncommand: echo {{.env.^" to "REGION",
            "\ntype: step\ncommand: echo {{.loop.Parent.^" to "Item",
            "\ntype: http\nheaders: {X-Name: \"{{.inputs.^\"}" to "guest",
            "\ntype: transform\nexpression: '{{.^'" to "input",
            "\ntype: while\nwhile: ^" to "states has_prefix",
            "\ntype: while\nwhile: inputs.guest == 'x' and states['my-step'].^" to "ExitCode",
            "\ntype: branch\nexpr: \"states['^" to "my-step",
            "\ntype: branch\nexpr: '{{.states.^}} == 1'" to "fetch",
        ) { (state, expected) ->
            val (absent, present) = expected.split(" ").partition { it.startsWith("!") }
            for (text in listOf(around(state), "\uFEFF" + around(state).replace("\n", "\r\n"), around(state).substringBefore("\n  my-step: {"))) {
                val later = if ("done: {" in text) emptyList() else listOf("my-step", "done", "url", "result")
                offers(text) shouldContainAll present - later.toSet()
                offers(text) shouldNotContainAnyOf absent.map { it.drop(1) } + "x"
            }
        }
    }

    context("it offers nothing") {
        withData(
            "\ntype: step\ncommand: echo .inputs.^",
            "\ntype: step\ncommand: echo {{.inputs.guest}} states.^",
            "\ntype: step\ndescription: '{{.inputs.^'",
            "\ntype: step # ^",
            "\ntype: script\nlanguage: sh\ncode: echo {{.inputs.^",
            "\ntype: branch\nexpr: inputs.guest == 'states.^",
            "\ntype: step\nretry: ^",
        ) { offers(around(it)).shouldBeEmpty() }
    }

    test("the top level, an input and a trigger have their own") {
        offers("^") shouldContainAll listOf("name", "states")
        offers("name: w\nsta^\ninputs: []") shouldContainAll listOf("states")
        offers("name: w\ninputs:\n  - name: n\n    type: ^") shouldContainAll listOf("integer")
        offers("states:\n  initial: ^\n  a: {}") shouldBe listOf("a")
        offers("inputs: [{name: n}]\ntriggers:\n  - cron: '@daily'\n    inputs: {^}") shouldBe listOf("n")
        offers("triggers:\n  - webhook: push\n    inputs: {n: '{{.^") shouldBe listOf("body", "headers")
    }

    context("what it inserts is valid in its place") {
        withData(
            Triple("\ntype: step\ncom^", "command", "\n    command: \n"),
            Triple("\ntype: step\ncom^: ls", "command", "\n    command: ls\n"),
            Triple("\ntype: branch\nexpr: states.my^", "my-step", "expr: states['my-step']\n"),
            Triple("\ntype: branch\nexpr: 'states.^'", "my-step", "expr: 'states[\"my-step\"]'\n"),
            Triple("\ntype: step\ncommand: echo {{.states.my-^}}", "my-step", "{{.states.my-step}}"),
        ) { (state, label, expected) ->
            val chosen = editing.at(around(state)) { completions(it) }.single { it.label == label }
            around(state).replace("^", "").edited(listOf(Replacement(chosen.range, chosen.text))) shouldContain expected
        }
    }

    context("hover") {
        withData(
            "\ntype: ag^ent" to "Sends a prompt",
            "\ntype: agent\nprompt_f^ile: p.md" to "A file whose content is the prompt",
            "\ntype: step\nretry: {back^off: linear}" to "constant | linear | exponential",
            "\ntype: operation\noperation: http.re^quest" to "Sends one HTTP request",
            "\ntype: operation\noperation: http.request\ninputs: {met^hod: GET}" to "Default GET",
            "\ntype: step\non_success: fe^tch\ncommand: \"unclosed" to "Gets the list",
            "\ntype: step\ncommand: echo {{.inputs.gu^est}}" to "Who comes",
            "\ntype: step\ncommand: echo {{.states.fetch.exit_c^ode}}" to "-1 after a timeout",
            "\ntype: call_workflow\nworkflow: dep^loy" to "`target`",
            "\ntype: call_workflow\nworkflow: deploy\ninputs: {tar^get: x}" to "Where to",
        ) { (state, expected) -> editing.at(around(state)) { hover(it) }?.text shouldContain expected }
    }

    test("hover does not show a secret's default") {
        checkNotNull(editing.at(around("\ntype: step\ncommand: echo {{.inputs.k^ey}}")) { hover(it) }).text shouldNotContain "hunter2"
    }

    test("each key of a workflow, and each that all states take, has a meaning") {
        val keys = Grammar.WORKFLOW.map { "^${it.name}: 1" } + Grammar.WORKING_STATE.map { "states:\n  a:\n    ^${it.name}: 1" }
        keys.filterNot { "\n\n" in editing.at(it) { offset -> hover(offset) }?.text.orEmpty() }.shouldBeEmpty()
    }
})
