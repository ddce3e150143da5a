package dev.awf.internal.fuzz

import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.base.source.Source
import dev.awf.internal.harness.TestYaml
import dev.awf.internal.tooling.test.TestFile

/** A test file is read, or refused with messages at lines that it has. The harness's parser is not under test, so what it cannot take is passed over. */
fun fuzzTestFile(text: String) {
    val tree = runCatching { TestYaml.parse(Source("test.yaml", text)) }.getOrNull() ?: return
    try {
        TestFile.read(tree)
    } catch (e: ProblemsException) {
        for (problem in e.problems()) {
            check(problem.render(true).isNotBlank() && problem.position.line in 1..text.length + 1) { "refused as ${problem.summary()}" }
        }
    }
}
