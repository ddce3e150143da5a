package dev.awf.cli

import dev.awf.internal.base.error.CodedException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith

/** STATE and INPUT stand for each use of the state `build` and the input `tag`. Those words themselves only look like uses. */
private val USES = """
    name: build
    description: states.build and {{.inputs.tag}} 🙂
    inputs:
      - {name: INPUT, default: tag}
      - name: build
    outputs: [{name: build, from: "states.STATE.Output + inputs['INPUT']"}]
    labels: {tag: "🙂 {{.inputs.INPUT}}"}
    concurrency: {key: '{{inputs.INPUT}}'}
    triggers:
      - {cron: "@daily", inputs: {INPUT: "build"}}
      - {webhook: tag, secret_env: S, inputs: {"INPUT": "{{.body.tag}}"}}
    finally: [STATE]
    x-shared: &shared
      on_failure: STATE
    hooks:
      workflow_end: [{log: "{{with .states}}{{.STATE.Output}}{{end}}"}]
    states:
      initial: STATE # build
      "STATE":
        type: step
        command: |
          # build {{.inputs.INPUT}}
          echo tag {{.inputs.build}} {{index .inputs "INPUT"}} {{"build"}}
        on_success: build_docs
      build_docs:
        <<: *shared
        type: step
        command: "echo \"é\" \
          {{.states.STATE.Output}}\t{{index .states \"STATE\"}}"
        compensate: 'STATE'
        transitions:
          - when: states.STATE.ExitCode == 0 and inputs.INPUT != 'tag'
            goto: STATE
          - {when: '{{.states.STATE.Output}} == ''build''', goto: ask}
        on_success: ask
      ask:
        type: approval
        message: >
          Was {{range .states.STATE.Response}}{{.build}}{{end}}
          {{${'$'}.inputs.INPUT}} good?
        options: [build, tag]
        routes: {build: STATE, tag: each}
      each:
        type: for_each
        items: ["{{.inputs.INPUT}}", build]
        max_iterations: "{{.inputs.INPUT * 2}}"
        body:
        - STATE
        on_complete: both
      both:
        type: parallel
        steps: [{name: inner, command: "echo {{.states.STATE.Output}}"}]
        on_success: call
      call: {type: call_workflow, call_workflow: {workflow: other, inputs: {tag: "{{.inputs.INPUT}}"}}, on_success: get}
      get: {type: http, url: "http://localhost/build/{{.inputs.INPUT}}", on_success: done}
      done: {type: terminal}
""".trimIndent()

private fun String.with(state: String = "build", input: String = "tag") = replace("STATE", state).replace("INPUT", input)

private const val SMALL = "name: w\ninputs: [{name: tag}, {name: other}]\nstates:\n  initial: a\n  done: {type: terminal}\n"

class EditorRenameTest : FunSpec({
    val editing = Editing(project())
    fun renamed(marked: String, name: String) = marked.replace("^", "").edited(editing.at(marked) { rename(it, name) }.edits)
    fun refusal(marked: String, name: String) = shouldThrow<CodedException> { renamed(marked, name) }.message

    context("every use changes, and nothing that looks like one") {
        withData(mapOf("LF" to USES, "CRLF and a byte-order mark" to "\uFEFF" + USES.replace("\n", "\r\n"))) { text ->
            renamed(text.replace("goto: STATE", "goto: ^STATE").with(), "compile") shouldBe text.with(state = "compile")
            renamed(text.replace("$.inputs.INPUT", "$.inputs.INPUT^").with(), "label") shouldBe text.with(input = "label")
        }
    }

    test("references are the same uses") {
        val found = editing.at(USES.replace("goto: STATE", "goto: ^STATE").with()) { references(it, true) }
        found.map { it.range.text() } shouldBe List(USES.split("STATE").size - 1) { "build" }
    }

    test("a name with a hyphen goes into brackets where an expression needs them") {
        val state = "  a:\n    type: branch\n    expr: 'inputs.^tag == 1'\n    transitions:\n      - when: inputs.tag\n        goto: done\n"
        renamed(SMALL + state, "my-tag") shouldEndWith state.replace(".^tag", "[\"my-tag\"]").replace(".tag", "['my-tag']")
        refusal("$SMALL  a: {type: branch, expr: inputs.^tag, on_success: done}", "my-tag") shouldContain "would break the workflow"
    }

    test("a branch that is written in place is a state") {
        val state = "  a: {type: parallel, steps: [{name: ^left, command: ls}], on_success: b}\n  b: {type: end, result: '{{.states.left.Output}}'}"
        renamed(SMALL + state, "right") shouldBe SMALL + state.replace("^", "").replace("left", "right")
    }

    context("it refuses") {
        val state = "  ^a: {type: step, command: ls, on_success: done}"
        withData(
            Triple(state, "done", "the state 'done' exists already"),
            Triple(state, "initial", "a meaning of its own"),
            Triple(state, "two words", "cannot be a name"),
            Triple(state, "a.b", "cannot be a name"),
            Triple(state, "", "cannot be a name"),
            Triple("  a: {type: end, result: '{{.inputs.t^ag}}'}", "other", "the input 'other' exists already"),
            Triple("  a: {type: step, command: l^s, on_success: done}", "b", "only a state or an input"),
            Triple("  a: {type: step, command: ls, on_success: no^where}", "b", "is not declared"),
            Triple("  ^a: {type: end, result: '{{.states.a.Output'}", "b", "not every use can be found"),
            Triple("  ^a: {type: end", "b", "not every use can be found"),
        ) { (text, name, why) -> refusal(SMALL + text, name) shouldContain why }
    }

    test("it names the places that it leaves: prompts, variables, callers and tests") {
        val own = Editing(project())
        own.project.file(EDITED)
        own.project.file(".awf/workflows/p.md", "saved")
        own.open("Review\n{{.states.a.Output}} for {{.inputs.tag}}", ".awf/workflows/p.md")
        own.project.workflow("c: {type: call_workflow, workflow: w, inputs: {tag: v1}, on_success: done}", name = "caller")
        own.project.file(".awf/tests/w.yaml", "workflow: w\ncases:\n  - stubs: {a: fine}")
        val text = SMALL + "  a: {type: step, command: 'echo \$tag', on_success: b}\n  b: {type: agent, provider: claude, prompt_file: p.md, on_success: done}"

        own.at(text.replace("  a:", "  ^a:")) { rename(it, "first") }.notice shouldEndWith ": .awf/workflows/p.md:2, .awf/tests/w.yaml:3"
        own.at(text.replace("name: tag", "name: ^tag")) { rename(it, "label") }.notice shouldEndWith
            ": .awf/workflows/w.yaml:6, .awf/workflows/p.md:2, .awf/workflows/caller.yaml:5"
        own.at(text.replace("  b:", "  ^b:")) { rename(it, "second") }.notice shouldBe ""
        own.at(text.replace("name: other", "name: ^other")) { rename(it, "other") }.edits.shouldBeEmpty()
    }
})
