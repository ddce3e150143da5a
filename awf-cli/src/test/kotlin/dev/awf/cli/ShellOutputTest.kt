package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.longs.shouldBeLessThan
import io.kotest.matchers.shouldBe
import java.nio.file.Files
import kotlin.io.path.fileSize
import kotlin.io.path.isRegularFile

/** A workflow of the state `a`, with these keys, and a state that logs these templates, one to a line. */
fun Project.logging(keys: String, vararg templates: String, top: String = "") = workflow(
    "a:\n${keys.trimIndent().prependIndent("  ")}\n  on_success: note\n" +
        "note: {type: step, command: [sh, -c, 'printf \"%s\\n\" \"$@\" >> log', sh, ${templates.joinToString { "'$it'" }}], on_success: done}",
    top,
)

class ShellOutputTest : FunSpec({
    context("parse_output") {
        withData(
            Triple("json", """ {"b": [2.0, 1.50], "a": null}""" + "\n", """{"a":null,"b":[2,1.50]}"""),
            Triple("json", "null", "null"),
            Triple("lines", "a b\r\n\r\n c\n\n", """["a b",""," c"]"""),
            Triple("lines", "\n", "[]"),
        ) { (format, printed, parsed) ->
            val project = project().logging("type: step\ncommand: cat data\nparse_output: $format", "{{.states.a.Response.parsed}}")
            project.file("data", printed)
            project.awf("run", "w").exits(0)
            project.log shouldBe listOf(parsed)
        }
    }

    test("output that is not one JSON value is BAD_OUTPUT, and says so if it was cut") {
        val project = project().workflow("a: {type: step, command: 'echo [1, 2, 3]', parse_output: json, capture: {max_size: 4}}")
        project.edit("}}", "}, on_success: done}")
        project.awf("run", "w").exits(3).says("EXECUTION.STEP.BAD_OUTPUT", "state 'a': stdout is not JSON", "cut at its size limit")
    }

    test("a failed step has its streams and exit code, and nothing parsed") {
        val project = project().logging(
            "type: step\ncommand: printf 1; printf no >&2; exit 7\nparse_output: json\ncontinue_on_error: true",
            "{{.states.a.Response}}",
        )
        project.awf("run", "w").exits(0)
        project.log shouldBe listOf("""{"exit_code":7,"stderr":"no","stdout":"1"}""")
    }

    test("large parsed output stays out of the journal, and is there after a resume") {
        val project = project().workflow(
            """
            a: {type: step, command: 'seq 500000; echo ran >> log', parse_output: lines, on_success: b}
            b: {type: step, command: 'test -e go && echo {{index .states.a.Response.parsed 499999}} >> log', on_success: done}
            """,
        )
        project.awf("run", "w").exits(3)
        project.file("go")
        project.awf("resume", project.sh("ls ${project.home}/.local/share/awf/runs").trim()).exits(0)
        project.log shouldBe listOf("ran", "500000")
        val stored = Files.list(project.home.resolve(".local/share/awf")).use { it.toList() }.filter { it.isRegularFile() }
        stored.sumOf { it.fileSize() } shouldBeLessThan 3_000_000
    }

    test("each item of a list is one argument, and the program is found on the step's own PATH") {
        val project = project().workflow(
            """a: {type: shell, command: [show, "{{.inputs.text}}", "", "*", 1.50], env: {PATH: bin}, dir: sub, on_success: done}""",
            "inputs: [{name: text}]",
        )
        project.file("sub/bin/show", "#!/bin/sh\nprintf '<%s>\\n' \"$@\" > ../log")
        project.awf("run", "w", "--input", "text=it's $(a b)").exits(0)
        project.log shouldBe listOf("<it's $(a b)>", "<>", "<*>", "<1.50>")
        project.awf("run", "w", "--input", "text=a b", "--dry-run").exits(0).says("""["show","a b","","*","1.50"]""")
    }

    context("a list that cannot run") {
        withData(
            Triple("[]", 2, "is empty"),
            Triple("['', a]", 2, "names no program"),
            Triple("[echo, [a]]", 2, "must be text"),
            Triple("[echo, '{{.inputs.nothing}}']", 3, "nothing"),
            Triple("[git status]", 3, "an item of its own"),
            Triple("[./gone]", 3, "EXECUTION.STEP.TOOL_MISSING"),
            Triple("[./plain]", 3, "Permission denied"),
        ) { (command, code, message) ->
            val project = project().workflow("a: {type: step, command: $command, on_success: done}")
            project.file("plain")
            project.awf("run", "w").exits(code).says(message)
        }
    }

    context("a value that a listed program reads as code is warned of") {
        withData("bash", "ash", "mksh", "ksh93") { shell ->
            project().workflow("""a: {type: step, command: [$shell, -c, "echo {{.inputs.x}}"], on_success: done}""", "inputs: [{name: x}]")
                .awf("validate", "w").exits(0).says("is read again as code by $shell")
        }
    }
})
