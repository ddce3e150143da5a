package dev.awf.cli

import dev.awf.internal.base.source.Problem
import dev.awf.internal.tooling.editor.Buffer
import dev.awf.internal.tooling.editor.Document
import dev.awf.internal.tooling.editor.Permissions
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.spi.ToolProvider

private fun one(state: String) = "name: w\ninputs: [{name: tag}]\nstates:\n  initial: a\n  a: {$state, on_success: done}\n  done: {type: terminal}\n"

private fun Document?.marked() = checkNotNull(this).diagnostics().map { it.range.text() }

private const val SHOUT = """
public class Shout implements dev.awf.step.Operation {
    public Shout() throws Exception { java.nio.file.Files.writeString(java.nio.file.Path.of("LOG"), "loaded"); }
    public String name() { return "text.shout"; }
    public java.util.Map<String, Object> call(java.util.Map<String, Object> inputs, dev.awf.step.Attempt attempt) { return inputs; }
}
"""

class EditorFilesTest : FunSpec({
    context("a definition is in another file") {
        val editing = Editing(project().workflow("a: {type: terminal}", "inputs: [{name: target}]", "deploy"))
        listOf("workflows/make.sh", "prompts/p.md", "templates/lint.yaml").forEach { editing.project.file(".awf/$it") }
        withData(
            "type: call_workflow, workflow: de^ploy" to "workflows/deploy.yaml",
            "type: call_workflow, workflow: deploy, inputs: {tar^get: x}" to "workflows/deploy.yaml",
            "type: step, script_file: ma^ke.sh" to "workflows/make.sh",
            "type: agent, prompt_file: '{{.awf.prompts_dir}}/p^.md'" to "prompts/p.md",
            "use_template: li^nt" to "templates/lint.yaml",
            "type: step, script_file: ab^sent.sh" to null,
        ) { (state, file) -> editing.at(one(state)) { definition(it) }?.file shouldBe file?.let { editing.project.dir.resolve(".awf/$it") } }
    }

    test("the references of a workflow are the calls of it in the project") {
        val project = project().workflow("a: {type: terminal}").workflow("c: {type: call_workflow, workflow: w, on_success: done}", name = "caller")
        val found = Editing(project).at(one("type: step").replace("name: w", "name: ^w")) { references(it, false) }.single()
        (found.file to found.range.startLine()) shouldBe (project.dir.resolve(".awf/workflows/caller.yaml") to 4)
    }

    test("the unsaved buffer of a called workflow counts until it is closed") {
        val editing = Editing(project().workflow("a: {type: terminal}", name = "deploy"))
        editing.open(one("type: call_workflow, workflow: deploy")).marked().shouldBeEmpty()
        editing.open("name: deploy\ninputs: [{name: target, required: true}]", ".awf/workflows/deploy.yaml")
        editing.editor.document(EDITED).marked() shouldBe listOf("deploy")
        editing.editor.remove(".awf/workflows/deploy.yaml")
        editing.editor.document(EDITED).marked().shouldBeEmpty()
    }

    test("a mistake in an unsaved prompt shows at the value that names it") {
        val editing = Editing(project().apply { file(".awf/workflows/p.md", "{{.inputs.tag}}") })
        editing.open("Hello\r\n{{.inputs.tga}}", ".awf/workflows/p.md").marked().shouldBeEmpty()
        val found = editing.open(one("type: agent, provider: claude, prompt_file: p.md")).diagnostics().single()
        found.range.text() shouldBe "p.md"
        found.fix() shouldBe null
        checkNotNull(found.cause).run { (file to range.startLine()) shouldBe (editing.project.dir.resolve(".awf/workflows/p.md") to 1) }
    }

    context("a file is judged as what it is") {
        val editing = Editing(project().apply { file(".awf/config.yaml") })
        val mistaken = one("type: step, command: ls, on_failure: dnoe")
        withData(
            nameFn = { "${it.first}: ${it.third}" },
            Triple(".awf/tests/w.yaml", "workflow: w\ncases: []", emptyList()),
            Triple(".awf/tests/w.yaml", "a: 1\na: 2", listOf("a")),
            Triple(".awf/templates/t.yaml", "name: t\nstates: {t: {type: step}}", emptyList()),
            Triple(".awf/config.yaml", "log_level: info", emptyList()),
            Triple(".awf/config.yaml", "log_level: loud", listOf("loud")),
            Triple(".awf/config.yaml", "log_levle: info", listOf("log_levle")),
            Triple("compose.yaml", "services: [", emptyList()),
            Triple("country.yaml", "states: [Ohio]", emptyList()),
            Triple("notes.md", mistaken, emptyList()),
            Triple("../elsewhere/w.yaml", mistaken, listOf("dnoe")),
            Triple(EDITED, "\uFEFF" + mistaken.replace("\n", "\r\n"), listOf("dnoe")),
        ) { (file, text, expected) ->
            editing.open(text, file).marked() shouldBe expected
            editing.editor.remove(file)
        }
    }

    test("an untitled buffer belongs to the editor's folder") {
        val editing = Editing(project().workflow("a: {type: terminal}", name = "deploy"))
        editing.editor.put(Buffer("untitled:1", null, one("type: call_workflow, workflow: deploy, on_failure: dnoe")))
        editing.editor.document("untitled:1").marked() shouldBe listOf("dnoe")
    }

    test("a broken configuration is reported, and the workflow is still checked") {
        val editing = Editing(project().apply { file(".awf/config.yaml", "log_level: loud") })
        val found = editing.open(one("type: step, command: ls, on_failure: dnoe")).diagnostics()
        found.map { it.cause?.file } shouldBe listOf(null, editing.project.dir.resolve(".awf/config.yaml"))
    }

    test("a project's jar is loaded only when that is allowed, and until then what it may have is no error") {
        val project = project()
        fun tool(name: String, vararg args: String) = ToolProvider.findFirst(name).get().run(System.out, System.err, *args) shouldBe 0
        project.file("classes/META-INF/services/dev.awf.step.Operation", "Shout")
        val source = project.file("Shout.java", SHOUT.replace("LOG", "${project.dir}/log"))
        tool("javac", "-proc:none", "-cp", System.getProperty("java.class.path"), "-d", "${project.dir}/classes", "$source")
        tool("jar", "cf", "${project.file(".awf/lib/own.jar")}", "-C", "${project.dir}/classes", ".")
        val editing = Editing(project)
        val text = one("type: operation, operation: text.shout, on_failure: dnoe")

        val found = editing.open(text).diagnostics()
        found.map { it.range.text() to it.problem.level } shouldBe listOf("text.shout" to Problem.Level.HINT, "dnoe" to Problem.Level.ERROR)
        found[0].problem.message shouldContain "loadJars"
        editing.open(one("type: call_workflow, workflow: coded")).diagnostics().single().problem.message shouldContain "loadJars"
        project.log.shouldBeEmpty()

        editing.editor.permit(Permissions(true, false))
        editing.open(text).marked() shouldBe listOf("dnoe")
        project.log shouldBe listOf("loaded")
    }

    test("a plugin is started only when that is allowed") {
        val project = project()
        project.file(".awf/plugins/toy/plugin.yaml", "name: toy\nversion: 1.0.0\nawf_version: '>=0.0.0'\ncapabilities: [operations, validators]")
        project.file(".awf/plugins/toy/awf-plugin-toy", "#!/bin/sh\necho started >> '${project.dir}/log'")
        val editing = Editing(project)
        editing.editor.use {
            editing.open(one("type: operation, operation: toy.echo")).marked().shouldBeEmpty()
            project.log.shouldBeEmpty()
            it.permit(Permissions(false, true))
            editing.open(one("type: operation, operation: toy.echo")).diagnostics().single().problem.message shouldContain "toy"
            project.log.first() shouldBe "started"
        }
    }

    test("the outline has inputs, states and branches, also while the file does not parse") {
        val text = one("type: parallel, steps: [{name: left, command: ls}]") + "  last:\n    command: \"echo"
        val outline = Editing(project()).open(text).outline()
        outline.map { section -> section.name to section.children.map { it.name } } shouldBe
            listOf("inputs" to listOf("tag"), "states" to listOf("a", "done", "last"))
        outline[1].children[0].children.single().range.text() shouldBe "{name: left, command: ls}"
    }
})
