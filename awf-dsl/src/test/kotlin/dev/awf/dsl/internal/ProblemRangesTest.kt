package dev.awf.dsl.internal

import dev.awf.internal.base.source.Node
import dev.awf.internal.base.source.Problem
import dev.awf.internal.base.source.Source
import dev.awf.internal.language.project.Catalog
import dev.awf.internal.language.project.Directories
import dev.awf.internal.loading.builtin.BuiltIns
import dev.awf.internal.loading.load.Loader
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldNotBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldEndWith
import io.kotest.matchers.string.shouldNotContain
import kotlin.io.path.Path
import kotlin.io.path.createParentDirectories
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.readText
import kotlin.io.path.writeText

private const val HEAD = "name: w\ninputs: [{name: guest}, {name: my-tag}]\nstates:\n  initial: a\n  done: {type: terminal}\n  a:\n"

private fun state(keys: String) = HEAD + keys.prependIndent("    ") + "\n"

private fun step(keys: String) = state("type: step\non_success: done\n$keys")

private fun unmarked(text: String) = text.filter { it !in "«»" }

/** The text with each range between « and », placed by the lines and characters that an editor would be given. */
private fun marked(text: String, problems: List<Problem>): String {
    val lines = text.split("\n").map(::StringBuilder)
    problems.map { it.range() }.flatMap { listOf(Triple(it.startLine(), it.startCharacter(), "«"), Triple(it.endLine(), it.endCharacter(), "»")) }
        .reversed().forEach { (line, character, mark) -> lines[line].insert(character, mark) }
    return lines.joinToString("\n")
}

class ProblemRangesTest : FunSpec({
    val folder = tempdir().toPath()
    val loader = Loader(Catalog(Directories(folder, mapOf("HOME" to "$folder")), KamlParser), BuiltIns.registry(), folder)
    fun write(name: String, text: String) = folder.resolve(name).createParentDirectories().writeText(text)
    fun problems(text: String) = write("w.yaml", text).let { loader.survey(loader.catalog.find("w.yaml")).problems }
    write(".awf/workflows/deploy.yaml", "name: deploy\ninputs: [{name: tag}]\nstates: {initial: z, z: {type: terminal}}")

    context("a problem has its exact range, with any line ends") {
        withData(
            mapOf(
                "plain" to step("command: echo gest {{.inputs.«gest»}} {{.inputs.«gest»}} # gest"),
                "plain, over lines" to step("command: echo one\n  two\n\n   echo {{.inputs.«gest»}}"),
                "single quotes" to step("command: 'echo it''s ''x''\n  {{.inputs.«gest»}}'"),
                "double quotes" to step("""command: "echo \"\t\\\x41\u00e9\U0001F642\n \ \_ {{.inputs.«g\x65st»}}" """.trim()),
                "an escaped line break" to step("command: \"echo \\\n   \\ {{.inputs.«ge\\\n  st»}}\""),
                "literal" to step("command: |+ # a {{.inputs.gest}}\n\n  # one\n    echo {{.inputs.«gest»}}\n"),
                "folded" to step("command: >2-\n    echo one\n  two\n\n  echo {{.inputs.«gest»}}"),
                "an anchor and a tag" to step("command: &c !!str # note\n  'echo {{.inputs.«gest»}}'"),
                "an alias" to step("x-text: &c echo {{.inputs.«gest»}}\ncommand: *c"),
                "a merge" to step("x-base: &b {command: 'echo {{.inputs.«gest»}}', «timout»: 1}\n<<: *b"),
                "tabs and a character outside the BMP" to state("{type:\tstep, command: '🙂\t🙂 {{.inputs.«gest»}}',\ton_success: «'dnoe'»}"),
                "an expression" to step("command: x\ntransitions:\n- goto: done\n  when: >\n    inputs.guest == 'é' and\n    states['«b»'].ExitCode"),
                "each side of a comparison" to step("command: x\ntransitions: [{goto: done, when: \"'{{.inputs.«gest»}}' == {{.inputs.«gest»}}\"}]"),
                "a syntax error on the right side" to step("command: x\ntransitions: [{goto: done, when: '{{.inputs.guest}} == {{«jsno» 1}}'}]"),
                "a count that is turned inside out" to
                    state("{type: while, while: 'true', body: [b], max_iterations: '{{2 * .inputs.«gest»}}', on_complete: done}") +
                    "  b: {type: step, command: x}\n",
                "a whole path" to step("command: echo {{json «.states.a.Output»}}"),
                "an action that is not closed" to step("command: |\n  echo «{{.inputs.guest»\n  echo"),
                "a value of several words" to step("command: x\ntimeout: «soon, or later» # note"),
                "a list" to step("command: x\ndir: «[a, ']', [b]]» # note"),
            ),
        ) { row ->
            listOf(row, row.replace("\n", "\r\n")).forEach { marked(unmarked(it), problems(unmarked(it))) shouldBe it }
        }
    }

    test("a byte-order mark that an editor has kept counts as a character") {
        val map = KamlParser.parse(Source("w.yaml", "\uFEFFname: 'w'")) as Node.Mapping
        map.entries.getValue("name").let { listOf(it.keyPosition.range(), it.value.position().content()) }.map { it.startCharacter() to it.text() } shouldBe
            listOf(1 to "name", 8 to "w")
    }

    context("the fix of a misspelt name leaves no problem") {
        withData(
            mapOf(
                "a state" to step("command: x\non_failure: 'dnoe'"),
                "a key" to step("command: x\ntimout: 1"),
                "a type" to state("{type: setp, command: x, on_success: done}"),
                "a choice" to step("command: x\nretry: {max_attempts: 2, backoff: linaer}"),
                "an input" to step("command: \"echo \\t{{.inputs.mytag}}\""),
                "a field by its meaning" to step("command: x\ntransitions: [{when: states.a.stdout == '', goto: done}]"),
                "a function" to step("command: echo {{jsno 1}}"),
                "a variable" to step("command: echo {{\$name := .inputs}}{{\$nam.a}}"),
                "a called workflow" to state("{type: call_workflow, workflow: depoly, on_success: done}"),
                "a call's input" to state("{type: call_workflow, workflow: deploy, inputs: {tga: tags}, on_success: done}"),
                "a verdict" to state("{type: approval, message: x, routes: {aprove: done, default: done}}"),
                "a trigger's input" to step("command: x") + "triggers: [{cron: '0 0 * * *', inputs: {gest: x}}]",
            ),
        ) { text ->
            val fix = checkNotNull(problems(text).single().fix())
            problems(text.replaceRange(fix.range.start, fix.range.end, fix.text)) shouldBe listOf()
        }
    }

    test("a name with a hyphen is not offered where it would be a subtraction") {
        val problem = problems(step("command: x\ntransitions: [{when: inputs.mytag == '', goto: done}]")).single()
        problem.fix() shouldBe null
        problem.hint shouldEndWith "inputs['a-b']"
    }

    test("a problem in another file points into that file") {
        write("run.sh", "\uFEFFecho one\r\necho 🙂 {{.inputs.gest}}\r\n")
        write(
            ".awf/templates/say.yaml",
            "name: say\nparameters: [{name: what}]\nstates: {say: {type: step, command: 'echo {{parameters.what}} {{.inputs.gest}}'}}",
        )
        listOf(step("script_file: run.sh"), state("{use_template: say, parameters: {what: a long text}, on_success: done}"))
            .map { problems(it).single().range() }.map { "${it.source.name()} ${it.startLine()}:${it.startCharacter()} ${it.text()}" } shouldBe
            listOf("run.sh 1:18 gest", ".awf/templates/say.yaml 2:72 gest")
    }

    test("a line that holds a secret keeps its ranges, and is not quoted") {
        val text = "{name: w, inputs: [{name: pin, secret: true, default: 🙂hunter2}], states: {initial: «dnoe», done: {type: terminal}}}"
        marked(unmarked(text), problems(unmarked(text))) shouldBe text
        problems(unmarked(text)).single().render(true) shouldNotContain "hunter"
    }

    test("the carets underline the range, up to the end of its first line") {
        listOf("timeout: 'soon, or later' # note", "timeout: soon or\n  later").map {
            problems(step("command: x\n$it")).single().render(false).lines().last()
        } shouldBe
            listOf("     |              ^^^^^^^^^^^^^^^^", "     |              ^^^^^^^")
    }

    test("states that are nested too deeply are refused") {
        val loops = (1..3000).joinToString("") { "  s$it: {type: for_each, items: [1], body: [s${it + 1}]}\n" }
        problems(step("command: x") + loops).single().message shouldEndWith "nested deeper than the limit of 250 levels"
    }

    test("a half-typed workflow gives problems that can be shown, and never an exception") {
        Path("../samples").listDirectoryEntries("*.yaml").shouldNotBeEmpty().map { it.readText() }.forEach { sample ->
            (0..sample.length step Integer.getInteger("awf.prefix.step", 13)).forEach { length ->
                withClue({ sample.take(length) }) {
                    problems(sample.take(length)).forEach { problem ->
                        problem.render(true)
                        listOfNotNull(problem.range(), problem.fix()?.range).forEach { it.text().length shouldBe it.end - it.start }
                    }
                }
            }
        }
    }
})
