package dev.awf.samples

import dev.awf.cli.MockServer
import dev.awf.cli.project
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.nio.file.Path

/** The small model takes any title with a question mark for a question. */
private fun labelFor(request: String) = when {
    "crashes" in request || ("delete my file" in request && "\"large\"" in request) -> "bug"
    "dark theme" in request -> "idea"
    else -> "question"
}

class TriageEvalTest : FunSpec({
    val samples = Path.of("").toAbsolutePath()

    test("the eval of triage tells two models apart, by their passes and their cost") {
        MockServer { MockServer.chat("""{"verdict": "${labelFor(it.body)}", "confidence": 0.9, "reasoning": "By its words."}""") }.use { model ->
            project().run {
                env["OPENAI_BASE_URL"] = model.url
                file(".awf/config.yaml", "prices: {small: {input: 1, output: 5}, large: {input: 3, output: 15}}")
                val ran = awf(
                    "eval", "$samples/triage.yaml", "--cases", "$samples/triage-cases.jsonl", "--pass", "result == expected",
                    "--vary", "model=small,large", "-i", "provider=openai_compatible", "--min-pass-rate", "0.9",
                )
                ran.exits(3).says("small  3/4     75%   480     $0.0008", "large  4/4     100%  480     $0.0024", "triage-cases.jsonl:4  model=small")
                model.seen.size shouldBe 8
            }
        }
    }
})
