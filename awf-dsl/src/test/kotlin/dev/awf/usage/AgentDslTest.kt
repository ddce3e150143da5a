package dev.awf.usage

import dev.awf.dsl.output
import dev.awf.dsl.then
import dev.awf.dsl.workflow
import dev.awf.testkit.WorkflowTester
import dev.awf.workflow.Provider
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempfile

class AgentDslTest : FunSpec({
    val plan = workflow("plan") {
        budget(maxAgentCalls = 2, maxTokens = 1000)
        mcpServer("tracker", listOf("tracker-mcp", "--read-only"))
        val draft by agent(Provider.CLAUDE, "Plan the work") {
            fallback(Provider.CODEX, mapOf("model" to "gpt-5"))
            tools("tracker", "search")
        }
        val shorten by agent(Provider.CLAUDE, "Make it shorter") { continueFrom(draft).builtInTools() }
        val polish by agent(Provider.GEMINI, "Polish: ${shorten.output}") { interactive() }
        val done by success()
        start(draft) then shorten then polish then done
    }
    val recording = tempfile().apply {
        writeText(
            """
            {"state": "draft", "error": {"kind": "quota", "message": "none left"}}
            {"state": "draft", "output": "A long plan"}
            {"state": "shorten", "output": "A plan"}
            """.trimIndent(),
        )
    }.toPath()

    test("a replay goes through the fallback, and is held to the budget") {
        WorkflowTester(plan).replay(recording).stub("shorten", "Plan").stub("polish", "Plan!").run().assertPath("draft", "shorten", "polish", "done")
        WorkflowTester(plan).replay(recording).run().assertPath("draft", "shorten")
    }
})
