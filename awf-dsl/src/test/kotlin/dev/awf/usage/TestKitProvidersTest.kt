package dev.awf.usage

import dev.awf.dsl.output
import dev.awf.dsl.then
import dev.awf.dsl.tool
import dev.awf.dsl.workflow
import dev.awf.provider.ModelCall
import dev.awf.provider.ModelMessage
import dev.awf.provider.ModelProvider
import dev.awf.provider.ToolCall
import dev.awf.testkit.WorkflowTester
import dev.awf.workflow.Provider
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.engine.spec.tempfile
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlinx.coroutines.yield

/** Calls one tool, and answers with its result. */
private class Calling(private val name: String, private val tool: String, private val arguments: String) : ModelProvider {
    override fun name() = name

    override fun answer(call: ModelCall): ModelMessage = call.messages().last().let {
        if (it.role() == ModelMessage.Role.TOOL) ModelMessage.assistant(it.text()) else ModelMessage.assistant("", listOf(ToolCall.of("", tool, arguments)))
    }
}

private fun shop(fallback: Provider? = null) = workflow("shop") {
    val ask by agent(Provider.named("own"), "Hi") {
        fallback?.let { fallback(it) }
        tool("discount", "Halves an order") { order: Order ->
            yield()
            order.copy(total = order.total / 2)
        }
        tool("sizes", "Lists the sizes") { _: Unit -> Size.entries.toList() }
        tool("forget", "Forgets some tags") { _: List<String> -> }
    }
    val done by success(ask.output)
    start(ask) then done
}

class TestKitProvidersTest : FunSpec({
    context("an agent with no stub calls the test's provider, and its Kotlin tools") {
        withData(
            Triple("discount", """{"id": "a", "total_cents": 10}""", """{"id":"a","total_cents":5,"note":null,"tags":[]}"""),
            Triple("discount", """{"id": "a", "total": 10}""", "total_cents"),
            Triple("sizes", "{}", """["SMALL","LARGE"]"""),
            Triple("forget", """{"value": ["x"]}""", "null"),
        ) { (tool, arguments, expected) -> WorkflowTester(shop()).provider(Calling("own", tool, arguments)).run().result shouldContain expected }
    }

    test("it needs a stub while it could fall back to a provider that the test has not given") {
        val tester = WorkflowTester(shop(Provider.CLAUDE)).provider(Calling("own", "sizes", ""))
        shouldThrow<AssertionError> { tester.run() }.message shouldContain "which has no stub"
        tester.provider(Calling("claude", "sizes", "")).run().result shouldContain "SMALL"
    }

    test("a recording answers an agent that comes after a stubbed one") {
        val twice = workflow("twice") {
            val first by agent(Provider.named("own"), "One")
            val second by agent(Provider.named("own"), "Two")
            val done by success(second.output)
            start(first) then second then done
        }
        val recording = tempfile().apply { writeText("""{"state": "second", "prompt": "Two", "output": "recorded"}""") }
        WorkflowTester(twice).provider(Calling("own", "sizes", "")).replay(recording.toPath()).stub("first", "x").run().result shouldBe "recorded"
    }

    test("a stub stands in for a provider that is not registered") {
        WorkflowTester(shop()).stub("ask", "Stubbed").run().result shouldBe "Stubbed"
    }
})
