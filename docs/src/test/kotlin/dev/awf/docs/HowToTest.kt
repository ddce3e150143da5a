package dev.awf.docs

import dev.awf.cli.and
import dev.awf.cli.needs
import dev.awf.cli.needsToRun
import dev.awf.cli.orSkip
import dev.awf.cli.project
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldNotBeEmpty
import java.time.LocalTime
import java.time.ZoneOffset
import kotlin.io.path.name

private val TOOLS = listOf("curl", "gzip", "openssl")

/** Stands in for the agent, in a sandbox too. Each call costs 40 cents, and appends a line to `NOTES.md` if the prompt names that. */
private val CLAUDE = """
    #!/bin/sh
    if grep -q NOTES.md; then echo 'A note by the agent.' >> NOTES.md; fi
    echo '{"type": "result", "subtype": "success", "result": "Done.", "total_cost_usd": 0.4, "usage": {"input_tokens": 900, "output_tokens": 100}}'
""".trimIndent()

/** A daily budget starts afresh at midnight in UTC, which must not come in the middle of a page. */
private fun waitOutMidnight() {
    while (LocalTime.now(ZoneOffset.UTC) > LocalTime.of(23, 59)) Thread.sleep(1000)
}

class HowToTest : FunSpec({
    context("in an empty folder, a page's commands print what it says") {
        withData(FOLLOWED_PAGES.associateBy { it.name }) { page ->
            val examples = page.blocks().joinToString("") { it.text }
            (needsToRun(examples) and needs(TOOLS.filter { "$it " in examples })).orSkip()
            page.blocks("console").shouldNotBeEmpty()
            if ("_per_day" in examples) waitOutMidnight()
            val project = project().apply {
                file("../home/bin/claude", CLAUDE)
                file("../home/.gitconfig", "[user]\nname = Ada\nemail = ada@example.invalid\n")
                file("../home/.ssh/config")
            }
            Reader(project).use { it.follow(page) }
        }
    }
})
