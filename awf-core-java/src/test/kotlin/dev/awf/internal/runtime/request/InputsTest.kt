package dev.awf.internal.runtime.request

import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.harness.fails
import dev.awf.internal.harness.ok
import dev.awf.internal.runtime.project
import dev.awf.internal.runtime.refusal
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith

/** Answers every question with its name in capitals, and notes which were put. */
private fun person(asked: MutableList<String>) = InputPrompt { inputs, _ -> inputs.associate { it.name().also(asked::add) to it.name().uppercase() } }

class InputsTest : FunSpec({
    fun declaring(inputs: String, command: String, configured: String = "") = project().apply {
        workflow("a: {type: step, command: '$command', on_success: done}", top = "inputs: [$inputs]")
        file(".awf/config.yaml", "inputs: {$configured}")
    }

    test("a given input beats a configured one, which keeps its spelling if it is text") {
        declaring("{name: v}, {name: n, type: integer}", "{{raw .inputs.v}} {{.inputs.n}}", "v: 1.10, n: 2").open {
            finish("n" to 3)
            commands shouldBe listOf("1.10 3")
        }
    }

    test("an undeclared input is warned of only if it looks like a slip") {
        declaring("{name: branch}, {name: target}", "a").open {
            finish("brnach" to "x", "unrelated" to "x", "target" to "x", "targte" to "x")
            told.lines().single() shouldStartWith "'w' declares no input 'brnach'; did you mean 'branch'"
        }
    }

    context("a person is asked only if a required input is missing, and for optional ones only if none was given") {
        withData(
            nameFn = { "given ${it.first}" },
            emptyList<String>() to listOf("needed", "optional"),
            listOf("optional") to listOf("needed"),
            listOf("configured") to listOf("needed"),
            listOf("needed") to emptyList(),
        ) { (given, expected) ->
            declaring("{name: needed, required: true}, {name: optional}, {name: configured}", "{{raw .inputs.needed}}", "configured: c").open {
                val asked = mutableListOf<String>()
                start(service.request(given.associateWith { "given" }).asker(person(asked))).stopped()
                asked shouldBe expected
                commands shouldBe listOf(if (expected.isEmpty()) "given" else "NEEDED")
            }
        }
    }

    context("a resume needs a secret again unless its default or the configuration gave it") {
        data class Row(val declared: String, val configured: String, val given: String?, val used: String)
        withData(
            mapOf(
                "given" to Row("", "", "given-pin", "PIN"),
                "given over a default" to Row(", default: default-pin", "", "given-pin", "PIN"),
                "given over the configuration" to Row("", "pin: file-pin", "given-pin", "PIN"),
                "given as the default is" to Row(", default: default-pin", "", "default-pin", "PIN"),
                "given as the configuration has it" to Row("", "pin: file-pin", "file-pin", "file-pin"),
                "from the default" to Row(", default: default-pin", "", null, "default-pin"),
                "from the configuration" to Row("", "pin: file-pin", null, "file-pin"),
            ),
        ) { row ->
            val (declared, configured, given) = row
            val used = row.used
            declaring("{name: pin, secret: true$declared}, {name: optional}", "{{raw .inputs.pin}}", configured).open {
                script("a", fails(), ok())
                val failed = start(if (given == null) request() else request("pin" to given)).stopped()
                val needed = if (used == "PIN") listOf("pin") else emptyList()
                service.secretsToGive(failed) shouldBe needed
                val asked = mutableListOf<String>()
                service.secretsToGive(resume(failed.id, request().asker(person(asked)))).shouldBeEmpty()
                asked shouldBe needed
                commands.last() shouldBe used
            }
        }
    }

    test("a resume names all the secrets that it lacks") {
        declaring("{name: pin, secret: true}, {name: puk, secret: true}", "a").open {
            script("a", fails())
            val id = finish("pin" to "hunter22", "puk" to "hunter33").id
            refusal(ErrorCode.VALIDATION_FAILED) { resume(id) }.message shouldStartWith "the secret inputs 'pin', 'puk' are never stored"
        }
    }

    test("a resume keeps stored inputs over the configuration, and takes given and newly declared ones") {
        val project = declaring("{name: kept}, {name: changed}", "a", "kept: old, changed: old")
        val id = project.open { script("a", fails()).let { finish().id } }
        val state = "a: {type: step, command: '{{raw .inputs.kept}} {{raw .inputs.changed}} {{raw .inputs.added}} {{raw .inputs.asked}}', on_success: done}"
        project.workflow(state, top = "inputs: [{name: kept}, {name: changed}, {name: added}, {name: asked, required: true}]")
        project.file(".awf/config.yaml", "inputs: {kept: new, added: new}")
        project.open {
            resume(id, request("changed" to "given").asker(person(mutableListOf())))
            commands shouldBe listOf("old given new ASKED")
        }
    }

    test("a report masks secret inputs, and their values within other inputs") {
        declaring("{name: pin, secret: true}, {name: api_key}, {name: note}, {name: copy, type: integer}, {name: n, type: integer}", "a").open {
            val run = finish("pin" to "123456789012", "api_key" to "key-value", "note" to "is key-value", "copy" to 123456789012, "n" to 7)
            reader.report(run, false).inputs.mapValues { "${it.value}" } shouldBe
                listOf("pin", "api_key", "copy").associateWith { Secrets.MASK } + mapOf("note" to "is ${Secrets.MASK}", "n" to "7")
        }
    }
})
