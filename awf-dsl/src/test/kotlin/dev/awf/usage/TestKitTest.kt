package dev.awf.usage

import dev.awf.dsl.and
import dev.awf.dsl.answer
import dev.awf.dsl.error
import dev.awf.dsl.failed
import dev.awf.dsl.not
import dev.awf.dsl.or
import dev.awf.dsl.output
import dev.awf.dsl.result
import dev.awf.dsl.resultAs
import dev.awf.dsl.retry
import dev.awf.dsl.run
import dev.awf.dsl.then
import dev.awf.dsl.timeout
import dev.awf.dsl.workflow
import dev.awf.internal.tooling.stub.VisitNames
import dev.awf.testkit.Stub
import dev.awf.testkit.WorkflowTester
import dev.awf.workflow.Provider
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlinx.coroutines.awaitCancellation
import java.time.Duration
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.minutes

class TestKitTest : FunSpec({
    val review = workflow("review") {
        val topic by input(default = "cats")
        val ask by agent(Provider.CLAUDE, "Price $topic") { retry(3, delay = 1.hours, multiplier = 2.0).timeout(10.minutes) }
        val order = ask.answer<Order>()
        val total by code { order.value.total }
        start(ask) then total then success(total.result).named("done")
    }

    test("an answer is checked and decoded, and waits and timeouts are skipped") {
        val run = WorkflowTester(review)
            .stub("ask", Stub.output("late").taking(1.hours), Stub.output("""{"id": "a"}"""), Stub.output("```json\n{\"id\": \"a\", \"total_cents\": 7}\n```"))
            .run("topic" to "dogs")
        run.assertCompleted().assertPath("ask", "total", "done").resultAs<Int>() shouldBe 7
        run.skipped shouldBe Duration.ofMinutes(10 + 60 + 120)
        run.requests("ask") shouldBe List(3) { "Price dogs" }
    }

    test("an operation's request shows its values as they would be sent, and no secret") {
        val calls = workflow("calls") {
            val term by input(default = "a&b")
            val token = env("A_TOKEN")
            val key by operation("http.request") { input("url", "http://127.0.0.1/?key=$token") }
            val find by operation("http.request") { input("url", "http://127.0.0.1/?q=$term") }
            val hook by operation("webhook.send") { input("url", "http://127.0.0.1/$term").input("payload", 1) }
            start(key) then find then hook then success().named("done")
        }
        val run = WorkflowTester(calls).env("A_TOKEN", "hush+hush=").stub("key", "{}").stub("find", "{}").stub("hook", "{}").run()
        listOf("key", "find", "hook").flatMap(run::requests) shouldBe listOf(
            """http.request {"url":"http://127.0.0.1/?key=***"}""",
            """http.request {"url":"http://127.0.0.1/?q=a%26b"}""",
            """webhook.send {"url":"***","payload":1}""",
        )
    }

    test("an answer that never fits names what is wrong") {
        WorkflowTester(review).stub("ask", """{"id": 1, "total_cents": 1}""").run().assertFailed("EXECUTION.STEP.BAD_OUTPUT").error?.message shouldContain "/id"
    }

    test("a code step can be stubbed, with a value of its type only") {
        val tester = WorkflowTester(review).stub("ask", Stub.value(Order("a", 1)))
        tester.stub("total", Stub.value(5)).run().result shouldBe "5"
        shouldThrow<IllegalArgumentException> { tester.stub("total", "five").run() }.message shouldContain "state 'total' is not of its type"
    }

    test("a state inside a call, or the whole call, can be stubbed") {
        val outer = workflow("outer") {
            val first by call(review)
            val second by call(review)
            val third by call(review)
            start(first) then second then third then success("${first.output} ${second.output} ${third.output}").named("done")
        }
        WorkflowTester(outer).stub("ask", Stub.value(Order("a", 1))).stub("second/ask", Stub.value(Order("a", 2))).stub("third", "3")
            .run().assertVisits("ask", 2).result shouldBe "1 2 3"
    }

    test("a stub's enum is bare as a result or output, and JSON as a typed answer") {
        val sizes = workflow("sizes") {
            val pick by code { Size.SMALL }
            val say by shell("false")
            val ask by agent(Provider.CLAUDE, "Which?")
            val answer = ask.answer<Size>()
            start(pick) then say then ask then success("${pick.result} ${say.output} $answer").named("done")
        }
        val large = Stub.value(Size.LARGE)
        WorkflowTester(sizes).stub("pick", large).stub("say", large).stub("ask", large).run().assertCompleted().result shouldBe "LARGE LARGE LARGE"
    }

    context("outer/inner names a visit") {
        withData(
            nameFn = { "$it" },
            Triple("a/b/c", "a[0]/x/b/c#2", true),
            Triple("b/a/c", "a/b/c", false),
            Triple("test/test", "test", false),
            Triple("test/test", "test/test", true),
            Triple("a/a/c", "a/c", false),
            Triple("a[1]/c", "a#2@3[1]/b[0]/c", true),
            Triple("a[1]/c", "a[11]/c", false),
            Triple("a[1]/b[0]/c", "a[0]/b[1]/c", false),
        ) { (key, path, expected) -> VisitNames.names(key, path) shouldBe expected }
    }

    test("branches race on the test's clock") {
        val race = workflow("race") {
            val slow by shell("exit 1")
            val fast by shell("exit 1")
            start(parallel(slow, fast) { anySucceeds() }.named("both")) then success().named("done")
        }
        repeat(20) {
            val run = WorkflowTester(race).stub("slow", Stub.output("").taking(2.hours)).stub("fast", Stub.output("").taking(1.hours)).run()
            run.steps.associate { it.name() to it.status().name } shouldBe mapOf("both" to "COMPLETED", "slow" to "CANCELLED", "fast" to "COMPLETED")
            run.skipped shouldBe Duration.ofHours(1)
        }
    }

    test("a real step has real time: it is not timed out early, nor left hanging") {
        val real = workflow("real") {
            val quick by shell("sleep 0.05") { timeout(1.hours) }
            val hang by code<Unit> { awaitCancellation() }
            start(quick) then hang.timeout(50.milliseconds) then success().named("done")
        }
        WorkflowTester(real).run().assertPath("quick", "hang").assertFailed("EXECUTION.COMMAND.TIMEOUT")
    }

    test("mistakes in a test are told") {
        shouldThrow<AssertionError> { WorkflowTester(review).run() }.message shouldContain "'ask', which has no stub"
        shouldThrow<IllegalArgumentException> { WorkflowTester(review).stub("aks", "").run() }.message shouldContain "did you mean 'ask'?"
        shouldThrow<AssertionError> { WorkflowTester(review).stub("ask", Stub.failure("down")).run().assertPath("ask", "total") }
            .message shouldContain "expected the run to go ask -> total, but it went ask and failed: state 'ask': down"
    }
})
