package dev.awf.cli

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.language.project.Catalog
import dev.awf.internal.language.project.Directories
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.io.RandomAccessFile
import kotlin.io.path.readText

class CommandsTest : FunSpec({
    val echo = "a: {type: step, command: 'echo {{.inputs.a}} {{.inputs.b}} {{.inputs.c}} {{.inputs.d}} > log', on_success: done}"
    val inputs = "inputs: [{name: a, type: string, required: true}, {name: b}, {name: c}, {name: d}]"

    test("flags beat files, which beat the project's configuration, which beats the user's") {
        project().workflow(echo, inputs).run {
            file("../home/.config/awf/config.yaml", "inputs: {a: 1.10, b: user}")
            file(".awf/config.yaml", "inputs: {b: project, c: project}\ninptus: {}")
            file("in.json", """{"b": null, "c": "file", "d": "file"}""")
            file(".awf/prompts/p.md", "\nprompt\n")
            awf("run", "w", "--input-file", "in.json", "-i", " d = @prompts/p.md").exits(0).says("did you mean 'inputs'?")
            log shouldBe listOf("1.10 project file prompt")
        }
    }

    test("refused inputs leave no run, and are listed in JSON") {
        project().workflow(echo, inputs).run {
            awf("run", "w").exits(1).says("inputs.a: required but not provided", "stdin is not a terminal")
            val ran = awf("-f", "json", "run", "w").exits(1)
            ran.json.child("error").child("details").children("errors").single().text("rule") shouldBe "required"
            Doc.of(JsonReader.read(ran.err)).text("error_code") shouldBe "USER.INPUT.VALIDATION_FAILED"
            awf("history", "-f", "json").jsonList.shouldBeEmpty()
        }
    }

    context("bad use is exit 1 with a way on") {
        withData(
            "rnu w" to "did you mean 'run'?",
            "run w --nope" to "awf run --help",
            "run ww" to "did you mean 'w'?",
            "run w -i a" to "KEY=VALUE",
            "run w -i a=@prompts/../x" to "leaves the prompts folder",
            "run w --config none.yaml" to "none.yaml",
            "run @w" to "'@w' not found",
            "status last" to "USER.RUN.NOT_FOUND",
            "history --since yesterday" to "not a date",
            "history prune --older-than 30" to "with a unit",
            "history -w mine prune --older-than 1d" to "takes no filter",
            "history -s failed prune --older-than 1d" to "takes no filter",
            "auth key generate k --role admin --expires 999999d" to "not a time",
        ) { (args, message) -> project().workflow(echo, inputs).awf(*args.split(" ").toTypedArray()).exits(1).says(message) }
    }

    test("history filters, and an id may be a prefix") {
        project().workflow("a: {type: step, command: 'exit 6', on_success: done}", name = "bad").workflow(echo, inputs).run {
            val id = awf("run", "bad", "-f", "quiet").exits(3).out.trim()
            awf("run", "w", "-q", "-i", "a=1").exits(0).out shouldBe ""
            awf("history", "-f", "json").jsonList.map { it.text("workflow_name") } shouldBe listOf("w", "bad")
            awf("history", "-s", "failed", "-f", "quiet").out.trim() shouldBe id
            awf("history", "-w", "bad", "--since", "2999-01-01").says("No runs.")
            val report = awf("status", id.take(13), "-f", "json").exits(0).json
            listOf(report.text("current_step"), report.child("error").text("step")) shouldBe listOf("a", "a")
            report.children("steps").single().whole("exit_code") shouldBe 6
        }
    }

    test("list and validate see broken workflows and packs; only a pack itself reaches its unlisted ones") {
        project().run {
            file(".awf/workflows/torn.yaml", "name: [")
            file(".awf/workflow-packs/garden/manifest.yaml", "{name: garden, workflows: [water]}")
            workflow("a: {type: call_workflow, workflow: hidden, on_success: done}", name = "water")
            workflow("a: {type: step, command: 'echo {{.awf.pack_name}} > log', on_success: done}", name = "hidden")
            sh("cd .awf; mkdir workflow-packs/garden/workflows; mv workflows/[wh]*.yaml workflow-packs/garden/workflows")
            awf("ls", "-f", "quiet").out shouldBe "torn\ngarden/water\n"
            awf("validate", "-f", "json").exits(2).jsonList.map { it.flag("valid") } shouldBe listOf(false, true)
            awf("run", "garden/water").exits(0)
            awf("run", "garden/hidden").exits(1)
            log shouldBe listOf("garden")
        }
    }

    context("prune takes any length of time that has a unit") {
        withData("1h30m", "1.5h", "30d", "999999999h") { age -> project().awf("history", "prune", "--older-than", age).exits(0).says("Deleted 0") }
    }

    context("-q leaves out the word that all went well") {
        withData("history prune --older-than 1d -q", "skill init tea -q") { args -> project().awf(*args.split(" ").toTypedArray()).exits(0).out shouldBe "" }
    }

    test("the version is told while the configuration is broken") {
        project().apply { file(".awf/config.yaml", "inputs: [") }.awf("version").exits(0).says("awf version")
    }

    // Even root cannot read the start of a process's memory.
    test("among several workflows, one that cannot be read is not called missing").config(enabledOrReasonIf = { needsLinux() }) {
        project().workflow(echo, inputs).run {
            sh("ln -s /proc/self/mem .awf/workflows/locked.yaml")
            val (locked, sound) = awf("validate", "-f", "json").exits(4).jsonList
            locked.children("problems").single().text("code") shouldBe ErrorCode.READ_FAILED.id()
            sound.flag("valid") shouldBe true
        }
    }

    context("a store that cannot be used is exit 4, and is left as it is") {
        test("damaged") {
            project().run {
                val db = file("store/awf.db", "not a database ".repeat(100))
                awf("history", "--storage", "store").exits(4).says("is damaged")
                db.readText() shouldBe "not a database ".repeat(100)
            }
        }

        test("from a later version") {
            project().run {
                awf("history", "--storage", "store").exits(0)
                RandomAccessFile(dir.resolve("store/awf.db").toFile(), "rw").use { it.apply { seek(60) }.writeInt(99) }
                awf("history", "--storage", "store").exits(4).says("format 99", "upgrade AWF")
            }
        }

        test("not a folder") {
            project().apply { file("store") }.awf("history", "--storage", "store").exits(4).says("not a folder")
        }
    }

    test("in a subfolder, a workflow that is not found is traced to the project") {
        project().workflow("a: {type: step, command: 'true', on_success: done}").run {
            fun below(name: String) = shouldThrow<CodedException> { Catalog(Directories(dir.resolve("src/deep"), env), KamlParser).find(name) }.hint()
            below("w") shouldBe "this folder is inside the project at $dir, whose workflows are found only from there; change to that folder"
            below("other") shouldContain Regex("inside the project at .*; give the path")
            awf("run", "other").err shouldNotContain "inside the project"
        }
    }
})
