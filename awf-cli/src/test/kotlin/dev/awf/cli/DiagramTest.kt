package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlin.io.path.readText

private const val EVERY_KIND = """
    fork: {type: parallel, parallel: [left, node], on_success: each, on_failure: end}
    left: {type: operation, operation: http.request, inputs: {url: "http://localhost", method: GET}}
    node: {type: call_workflow, workflow: other}
    each: {type: for_each, items: [1], body: ['say "hi" \'], on_complete: check}
    'say "hi" \': {type: step, command: "true"}
    check:
      type: step
      command: "true"
      transitions: [{when: 'states.check.Output == "<b>"', goto: fork, max_visits: 2}, {goto: done}]
      on_failure: {message: no luck}
    end: {type: terminal, status: failure}
"""

class DiagramTest : FunSpec({
    fun lines(vararg flags: String) = project().workflow(EVERY_KIND).awf("diagram", "w", *flags).exits(0).out.lines().map { it.trim().removeSuffix(";") }

    test("DOT has each state and route") {
        lines("--direction", "lr", "--highlight", "each") shouldContainAll listOf(
            "rankdir=LR", "fork [shape=diamond, xlabel=start]", "left [shape=box3d]", "\"node\" [shape=folder]",
            "each [shape=hexagon, style=filled, fillcolor=gold, penwidth=3]", "end [shape=oval, peripheries=2]",
            "fork -> end [style=dashed, color=red]", """each -> "say \"hi\" \\" [style=dotted]""", "check -> done",
            """check -> fork [label="states.check.Output == \"<b>\" (at most 2×)"]""",
            """check_failed [shape=oval, peripheries=2, label="no luck"]""",
        )
    }

    test("a verdict labels its route") {
        project().workflow("gate: {type: approval, message: Go?, routes: {approve: done, default: gate}}").awf("diagram", "w").exits(0)
            .says("gate -> done [label=\"approve\"]", "gate -> gate [label=\"default\"]")
    }

    test("Mermaid gets no keyword as an id, and no markup in a label") {
        lines("--mermaid") shouldContainAll listOf(
            "flowchart TB",
            "fork --> each",
            """_7((("end")))""",
            "fork -.-> _7",
            """_4["say #34;hi#34; #92;"]""",
            """check -->|"states.check.Output == #34;#60;b#62;#34; (at most 2×)"| fork""",
        )
    }

    test("Graphviz draws the names as they are").config(enabledOrReasonIf = { needs("dot") }) {
        project().workflow(EVERY_KIND).run {
            awf("diagram", "w", "-o", "w.SVG").exits(0)
            dir.resolve("w.SVG").readText() shouldContain ">say &quot;hi&quot; \\</text>"
        }
    }

    test("what cannot be drawn is refused, and the old file stays") {
        project().workflow(EVERY_KIND).run {
            env["PATH"] = "$dir/bin"
            val old = file("w.png", "old")
            awf("diagram", "w", "-o", "w.png").exits(1).says("Graphviz")
            awf("diagram", "w", "-o", "w.png", "--mermaid").exits(1)
            old.readText() shouldBe "old"
            awf("diagram", "w", "--highlight", "frok").exits(1).says("did you mean 'fork'?")
            awf("diagram", "w", "-o", "none/w.dot").exits(4).says("cannot write none/w.dot")
        }
    }

    test("Mermaid finds no statement or icon in a label") {
        project().workflow("direction TB: {type: step, command: 'true', on_success: done, on_failure: {message: 'see: fa:fa-car'}}")
            .awf("diagram", "w", "--mermaid").exits(0).says("direction#32;TB", "see: fa#58;fa-car")
    }
})
