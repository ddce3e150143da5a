package dev.awf.docs

import dev.awf.dsl.and
import dev.awf.dsl.answer
import dev.awf.dsl.atLeast
import dev.awf.dsl.field
import dev.awf.dsl.get
import dev.awf.dsl.item
import dev.awf.dsl.output
import dev.awf.dsl.parsed
import dev.awf.dsl.response
import dev.awf.dsl.result
import dev.awf.dsl.routes
import dev.awf.dsl.run
import dev.awf.dsl.then
import dev.awf.dsl.timeout
import dev.awf.dsl.workflow
import dev.awf.input.Input
import dev.awf.input.InputType
import dev.awf.step.Attempt
import dev.awf.step.Operation
import dev.awf.testkit.Stub
import dev.awf.testkit.WorkflowTester
import dev.awf.workflow.Hook
import dev.awf.workflow.Provider
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kotlinx.serialization.Serializable
import kotlin.time.Duration.Companion.seconds

// The manual's examples are cut from this file.

@Serializable
data class Triage(val severity: Int, val labels: List<String>)

val triage = workflow("triage") {
    val report by input<String>()
    val ask by agent(Provider.CLAUDE, "Triage this bug report:\n$report")
    val answer = ask.answer<Triage>()
    val file by code { "filed under ${answer.value.labels.joinToString()}" }
    val urgent by success("page somebody")
    val done by success(file.result)

    start(ask).routes {
        on(answer[Triage::severity] atLeast 4, urgent)
        otherwise(file)
    }
    file then done
}

val check = workflow("check") {
    val name by input<String> { pattern("^[a-z]+$") }
    val size by shell("printf %s '$name' | wc -c")
    output("size", size.output.parsed<Int>())
    start(size) then success().named("done")
}

val checkAll = workflow("check-all") {
    val names by input(default = listOf("api", "web"))
    val each by forEach(names)
    val lint by shell("echo linting '${each.item}'") { timeout(30.seconds) }
    val measure by call(check, "name" to each.item)
    val size by measure.output<Int>()
    val both by parallel(lint, measure) { after(Hook.log("${each.item} has size $size")) }
    val done by success("the last size is $size")

    each.body(both)
    start(each) then done
}

class Shout : Operation {
    override fun name() = "text.shout"

    override fun inputs() = listOf(Input.builder("text", InputType.STRING).required(true).build())

    override fun call(inputs: Map<String, Any>, attempt: Attempt) = mapOf("loud" to "${inputs["text"]}".uppercase())
}

class GuideTest : FunSpec({
    test("a typed answer") {
        WorkflowTester(triage).stub("ask", Stub.value(Triage(1, listOf("ui")))).run("report" to "x").result shouldBe "filed under ui"
    }

    test("loops, branches and calls") {
        WorkflowTester(checkAll).run().assertVisits("lint", 2).result shouldBe "the last size is 3"
    }

    test("inputs, checked from Java") {
        JavaExamples.checkedInputs()["count"] shouldBe 7L
    }

    test("an operation") {
        val loud = workflow("loud") {
            val shout by operation("text.shout") { input("text", "hello") }
            start(shout) then success(shout.response.field<String>("loud")).named("done")
        }
        WorkflowTester(loud).operation(Shout()).run().result shouldBe "HELLO"
    }
})
