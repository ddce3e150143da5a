package dev.awf.internal.tooling.eval

import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.source.Node
import dev.awf.internal.base.source.Position
import dev.awf.internal.base.source.Source
import dev.awf.internal.base.source.TextFiles
import dev.awf.internal.base.source.YamlParser
import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.fuzz.unlessRefused
import dev.awf.internal.harness.TestYaml
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe

private fun read(name: String, bytes: ByteArray) = CaseReader.read({ TextFiles.decode(bytes, name) }, TestYaml)

private const val CAT = """{"inputs": {"word": "é", "n": 1.10, "none": null}, "expected": [1]}"""

/** Stands in for the YAML library, which is not the fuzzer's business. */
private object JsonTrees : YamlParser by TestYaml {
    override fun parse(source: Source): Node = Node.of(JsonReader.readOr(source.text(), source.text()), Position.startOf(source))
}

/** Whatever is accepted has cases, and JSON Lines loses none. */
fun fuzzCases(text: String) {
    for (name in listOf("cases.jsonl", "cases.yaml")) {
        val cases = unlessRefused(text) { CaseReader.read({ Source(name, text) }, JsonTrees) } ?: continue
        check(cases.isNotEmpty())
        val lines = text.lines().count { line -> !line.all(Character::isWhitespace) }
        check(!text.startsWith("{") || name != "cases.jsonl" || cases.size == lines) { "${cases.size} cases in $lines lines" }
    }
}

class CaseReaderTest : FunSpec({
    context("one case is read alike from") {
        withData(
            mapOf(
                "JSON Lines with blank lines and CRLF" to ("c.jsonl" to "\r\n$CAT\r\n \r\n".toByteArray()),
                "UTF-16, as PowerShell writes it" to ("c.txt" to "\n$CAT".toByteArray(Charsets.UTF_16)),
                "a JSON list with tabs and a byte-order mark" to ("c.json" to "\uFEFF[\n\t$CAT\n]".toByteArray()),
                "YAML" to ("c.YML" to "# words\n- inputs: {word: é, n: 1.10, none: }\n  expected: [1]".toByteArray()),
                "YAML from a pipe" to ("63" to "---\n- $CAT".toByteArray()),
            ),
        ) { (name, bytes) ->
            val case = read(name, bytes).single()
            case.place() shouldBe "$name:2"
            Json.write(listOf(case.inputs.mapValues { it.value.data() }, case.expected?.data())) shouldBe """[{"word":"é","n":1.10},[1]]"""
        }
    }

    context("an error has each wrong line, and quotes no value") {
        withData(
            mapOf(
                "a comma after a line" to Triple(
                    "c.jsonl",
                    "$CAT,\n$CAT\n\"s3cret\"",
                    "c.jsonl:1: the line is not JSON (column 68)\nc.jsonl:3: a case must be a map, not a single value",
                ),
                "inputs at the top" to Triple("c.jsonl", "$CAT\n{\"word\": \"s3cret\"}", "c.jsonl:2: a case has no key 'word'"),
                "inputs as text" to Triple("c.yaml", "- expected: 1\n  inputs: s3cret", "c.yaml:2: 'inputs' must be a map, not a single value"),
                "a map of cases" to Triple("c.yaml", "cases: []", "c.yaml:1: expected a list of cases, not a map"),
                "a trailing comma" to Triple("c.json", "[\n$CAT,\n]", "c.json is not JSON (line 3, column 1)"),
                "nothing" to Triple("c.yaml", "# later", "c.yaml has no cases"),
            ),
        ) { (name, text, message) ->
            shouldThrow<CodedException> { read(name, text.toByteArray()) }.run { code() to this.message } shouldBe (ErrorCode.INVALID_FORMAT to message)
        }
    }
})
