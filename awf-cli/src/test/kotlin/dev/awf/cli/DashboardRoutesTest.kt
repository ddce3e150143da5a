package dev.awf.cli

import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Values
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

private fun Doc.all(key: String) = Values.list(get(key)).map(Doc::of)

/** The dashboard's files, and the routes that draw a workflow and recap a run. */
class DashboardRoutesTest : FunSpec({
    val project = project().workflow(
        """
        say: {type: step, command: 'echo "{{.inputs.word}} {{.inputs.pin}}"', on_success: each, on_failure: {message: mute}}
        each: {type: while, max_iterations: '{{.inputs.rounds}}', body: [pass], on_complete: done}
        pass: {type: step, command: 'true'}
        """,
        "inputs: [{name: word, type: string, default: hi, validation: {enum: [hi, ho]}}, {name: pin, secret: true, default: hunter22}, {name: rounds, default: 1}]",
    ).workflow("a: {type: step, command: x, on_success: nowhere}", name = "broken")
    val api by autoClose(lazy { Served(project) })
    val id by lazy { api.start().also { api.reaches(it, "completed") } }

    test("the page allows no inline code, other site or frame") {
        val policy = api.call("GET /ui").has(200).headers.getValue("content-security-policy").single()
        listOf("default-src 'none'", "frame-ancestors 'none'", "require-trusted-types-for 'script'").forEach { policy shouldContain it }
        policy shouldNotContain "unsafe"
    }

    context("what is not there, or not well asked for, is refused") {
        withData(
            "/ui/absent.js" to 404,
            "/ui/..%2Fdocs%2Fstart.js" to 404,
            "/api/workflows/local/absent/graph" to 404,
            "/api/workflows/local/broken/graph" to 422,
            "/api/executions/absent/graph" to 404,
            "/api/executions/absent/definition" to 404,
            "/api/executions/absent/log" to 404,
            "/api/executions/ID/log?after=-1" to 422,
            "/api/executions/absent/details" to 404,
            "/api/executions/ID/output?path=say&seq=0" to 422,
            "/api/executions/ID/output?path=say&seq=1" to 404,
            "/api/executions/ID/output?path=say&seq=9999999" to 404,
        ) { (path, status) -> api.call("GET ${path.replace("ID", id)}").has(status) }
    }

    test("the libraries come from the jar") {
        listOf("marked.js", "dompurify.js", "uplot.js").forEach { api.call("GET /ui/$it").has(200).text shouldContain "export" }
        api.call("GET /ui/uplot.css").has(200).text shouldContain ".uplot"
    }

    test("a graph has the states, routes and inputs, without a secret default") {
        val graph = api.call("GET /api/workflows/local/w/graph").has(200).body
        graph.all("nodes").map { "${it.text("label")} ${it.text("shape")}" } shouldBe
            listOf("say step", "mute failure", "each loop", "pass step", "done success")
        graph.all("edges").map { "${it.text("from")} ${it.text("kind")} ${it.text("to")}" } shouldBe
            listOf("say route each", "say failure say_failed", "each member pass", "each route done")
        graph.all("inputs").take(2).map { it.text("default") to it.texts("options") } shouldBe listOf("hi" to listOf("hi", "ho"), "***" to emptyList())
        api.call("GET /api/executions/$id/graph").body shouldBe graph
    }

    test("a run's definition outlasts its file, and hides what that of the file hides") {
        project.workflow(
            "say: {type: step, command: 'echo first', env: {API_TOKEN: hunter33}, on_success: done}",
            "inputs: [{name: pin, secret: true, default: hunter22}]\ntriggers: [{cron: '0 6 29 2 *', inputs: {pin: hunter44}}]",
            "pinned",
        )
        val run = api.start("pinned").also { api.reaches(it, "completed") }
        listOf("workflows/pinned", "workflows/pinned/describe", "triggers").forEach { api.call("GET /api/$it").has(200).text shouldNotContain "hunter" }
        for ((old, new) in listOf("echo first" to "echo second", "states:" to "states: [")) {
            project.edit(old, new, "pinned")
            val pinned = api.call("GET /api/executions/$run/definition").has(200)
            pinned.body.child("states").child("say").text("command") shouldBe "echo first"
            pinned.text shouldNotContain "hunter"
        }
    }

    test("a run of a file by its path has a graph, but no workflow that the routes know") {
        project.file("loose.yaml", "name: w\nstates: {initial: only, only: {type: terminal}}")
        project.awf("run", "loose.yaml").exits(0)
        val run = api.call("GET /api/executions?limit=1").body.all("executions").single().text("execution_id")
        api.call("GET /api/executions/$run/graph").has(200).body.run { text("initial") to has("workflow") } shouldBe ("only" to false)
    }

    test("the outline has masked inputs and no output, and a visit has the stream's own events") {
        val outline = api.call("GET /api/executions/$id/log").body.all("events")
        outline.first().child("inputs").run { text("word") to text("pin") } shouldBe ("hi" to "***")
        outline.filter { it.has("output") } shouldHaveSize 0
        val visit = api.call("GET /api/executions/$id/log?path=say").body.all("events")
        visit shouldBe api.events(id).filter { it.text("path") == "say" }
        visit.last().text("output") shouldContain "hi ***"
    }

    test("the pages of a long run's outline add up to its stream") {
        val long = api.start(inputs = """{"rounds": 2700}""")
        val streamed = api.events(long).filter { it.text("kind") != "output" }.map { it.whole("seq") }
        fun page(after: Long) = api.call("GET /api/executions/$long/log?after=$after").body
        val pages = generateSequence(page(0)) { last -> page(last.whole("seq")).takeIf { last.flag("more") } }.toList()
        pages shouldHaveSize 2
        pages.flatMap { it.all("events") }.map { it.whole("seq") } shouldBe streamed
    }
})
