package dev.awf.usage

import dev.awf.Awf
import dev.awf.AwfException
import dev.awf.OpenWait
import dev.awf.Run
import dev.awf.RunFilter
import dev.awf.RunInfo
import dev.awf.RunStatus
import dev.awf.SignalOptions
import dev.awf.StartOptions
import dev.awf.dsl.compensate
import dev.awf.dsl.eq
import dev.awf.dsl.get
import dev.awf.dsl.item
import dev.awf.dsl.join
import dev.awf.dsl.onFailure
import dev.awf.dsl.result
import dev.awf.dsl.run
import dev.awf.dsl.sendSignal
import dev.awf.dsl.signal
import dev.awf.dsl.then
import dev.awf.dsl.timeout
import dev.awf.dsl.waitFor
import dev.awf.dsl.waitUntil
import dev.awf.dsl.workflow
import dev.awf.testkit.Stub
import dev.awf.testkit.WorkflowTester
import dev.awf.workflow.OnConflict
import dev.awf.workflow.SignalState
import dev.awf.workflow.Workflow
import io.kotest.assertions.nondeterministic.eventually
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.time.Instant
import java.util.concurrent.CopyOnWriteArrayList
import kotlin.time.Duration
import kotlin.time.Duration.Companion.days
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.minutes
import kotlin.time.toJavaDuration

/** A workflow that holds a key until it is told of an order. */
private class Desk(onConflict: OnConflict = OnConflict.QUEUE, limit: Duration? = null) {
    lateinit var placed: SignalState<Order>
    val workflow = workflow("desk") {
        val customer by input("c7")
        label("customer", "$customer")
        concurrency("desk-$customer", onConflict)
        val hear by signal<Order> { signalName("placed") }
        limit?.let { hear.timeout(it) }
        val done by success("${hear.result[Order::total]} cents")
        val late by failure()
        start(hear) onFailure late then done
        placed = hear
    }
}

private suspend fun Awf.waiting(run: Run): RunInfo = eventually(1.minutes) { find(run.id()).get().also { it.status() shouldBe RunStatus.WAITING } }

private fun Awf.start(desk: Desk, options: StartOptions, customer: String = "c7") = start(desk.workflow, mapOf("customer" to customer), options)

class WaitsDslTest : FunSpec({
    val order = Order("o1", 1250)

    test("a typed signal wakes a run, which says what it waits for until then") {
        val desk = Desk()
        Awf.builder().build().use { awf ->
            val run = awf.start(desk.workflow)
            val waiting = awf.waiting(run)
            waiting.waits().map { listOf(it.kind(), it.path(), it.name(), it.until().isPresent) } shouldBe
                listOf(listOf(OpenWait.Kind.SIGNAL, "hear", "placed", false))
            listOf(waiting.key().get(), waiting.blockedReason().isPresent) shouldBe listOf("desk-c7", false)
            awf.keyHolder("desk-c7").get().id() shouldBe run.id()

            awf.signal(run.id(), desk.placed, order)
            run.join().apply { waits().shouldBeEmpty() }.result().get() shouldBe "1250 cents"
            awf.keyHolder("desk-c7").isPresent shouldBe false
            shouldThrow<AwfException> { awf.signal(run.id(), desk.placed, order) }.code() shouldBe "USER.RUN.FINISHED"
        }
    }

    test("a signal by name takes any data, drops a repeated id, and refuses what is too large") {
        Awf.builder().build().use { awf ->
            val run = awf.start(Desk().workflow)
            List(2) { awf.signal(run.id(), "other", mapOf("n" to 1), SignalOptions.id("once")) } shouldBe listOf(true, false)
            shouldThrow<AwfException> { awf.signal(run.id(), "placed", "x".repeat(1 shl 20)) }.code() shouldBe "USER.SIGNAL.TOO_LARGE"
            awf.sendSignal(run.id(), "placed", order) shouldBe true
            run.join().result().get() shouldBe "1250 cents"
        }
    }

    test("a signal whose name holds a reference cannot be sent by its state") {
        val w = Workflow.builder("w")
        val hear = w.signal("hear", String::class.java).signalName("ci-${w.runId()}")
        Awf.builder().build().use { shouldThrow<IllegalArgumentException> { it.signal("any", hear, "x") }.message shouldContain "send it by name" }
    }

    test("an id gives the same run again, and is refused with other inputs") {
        val desk = Desk()
        Awf.builder().build().use { awf ->
            val runs = List(2) { awf.start(desk, StartOptions.id("order-42")) }
            runs.map { it.id() to it.admission() } shouldBe listOf("order-42" to Run.Admission.STARTED, "order-42" to Run.Admission.EXISTING)
            shouldThrow<AwfException> { awf.start(desk, StartOptions.id("order-42"), "c8") }.code() shouldBe "USER.RUN.CONFLICT"
            shouldThrow<AwfException> { awf.start(desk, StartOptions.id("../42")) }.message shouldContain "cannot be a run's id"
            awf.signal("order-42", desk.placed, order)
            runs.map { it.join().status() } shouldBe List(2) { RunStatus.COMPLETED }
        }
    }

    test("runs are found by their labels and inputs") {
        val desk = Desk()
        Awf.builder().build().use { awf ->
            awf.start(desk, StartOptions.id("a").label("team", "blue").label("tier", "gold"))
            awf.start(desk, StartOptions.id("b").label("team", "blue").label("customer", "anonymous"), "c8")
            awf.find("a").get().labels() shouldBe mapOf("customer" to "c7", "team" to "blue", "tier" to "gold")
            val blue = RunFilter.all().label("team", "blue")
            listOf(blue, blue.label("customer", "anonymous"), blue.input("customer", "c7"), blue.workflow("other"))
                .map { filter -> awf.history(filter, 0).map { it.id() } } shouldBe listOf(listOf("b", "a"), listOf("b"), listOf("a"), emptyList())
        }
    }

    test("a skipped start gives the holder, and cannot cancel it") {
        val desk = Desk(OnConflict.SKIP)
        Awf.builder().build().use { awf ->
            val holder = awf.start(desk.workflow)
            val skipped = awf.start(desk.workflow)
            listOf(skipped.admission(), skipped.join().id()) shouldBe listOf(Run.Admission.SKIPPED, holder.id())
            skipped.cancel()
            awf.signal(holder.id(), desk.placed, order)
            holder.join().status() shouldBe RunStatus.COMPLETED
            awf.history(0).size shouldBe 1
        }
    }

    test("await spans the queue for a key") {
        val desk = Desk()
        Awf.builder().build().use { awf ->
            val runs = List(2) { awf.start(desk.workflow) }
            awf.find(runs[1].id()).get().status() shouldBe RunStatus.QUEUED
            runs.reversed().forEach { awf.signal(it.id(), desk.placed, order) }
            runs.map { it.join().status() } shouldBe List(2) { RunStatus.COMPLETED }
        }
    }

    test("a new instance wakes a run that an earlier one left waiting") {
        val desk = Desk()
        val builder = Awf.builder().storage(tempdir().toPath()).workflow(desk.workflow)
        val id = builder.build().use { it.waiting(it.start(desk.workflow)).id() }
        builder.build().use { awf ->
            awf.signal(id, desk.placed, order)
            eventually(1.minutes) { awf.find(id).get().result().orElse("") shouldBe "1250 cents" }
        }
    }

    test("a pinned resume does not read the file again") {
        val folder = tempdir()
        val file = folder.resolve("w.yaml")
        file.writeText("{name: w, states: {initial: a, a: {type: step, command: test -e go, on_success: z}, z: {type: terminal, result: first}}}")
        Awf.builder().workingDirectory(folder.toPath()).build().use { awf ->
            val failed = awf.run("w.yaml")
            file.writeText("broken: [")
            folder.resolve("go").writeText("")
            awf.resumePinned(failed.id(), emptyMap<String, Any>()).join().result().get() shouldBe "first"
        }
    }

    test("an undoing reads its visit's item and result, and finally the ending") {
        val log = CopyOnWriteArrayList<String>()
        val trip = workflow("trip") {
            val each by forEach(listOf("hotel", "flight"))
            val book by code { "${each.item.value} booked" }
            val unbook by code { log.add("${each.item.value}: no longer ${book.result.value}") }
            val nap by waitFor(10.milliseconds)
            val status = runStatus
            val why = errorMessage.orElse("well")
            val tell by code { log.add("${status.value}: ${why.value}") }
            val sorry by failure("sold out")
            start(each.body(book compensate unbook)) then nap then sorry
            finally(tell)
        }
        Awf.builder().build().use { it.run(trip).status() shouldBe RunStatus.FAILED }
        log.take(2) shouldBe listOf("flight: no longer flight booked", "hotel: no longer hotel booked")
        log.drop(2).single() shouldContain Regex("^failed: .*sold out")
    }

    test("it all exports as YAML that loads back") {
        val built = workflow("all") {
            val at by input("2031-05-06T07:08:09Z")
            label("at", "$at")
            concurrency("k", OnConflict.REPLACE)
            webhook("ci", "CI_PASS") { onlyIf(header("X-Team") eq "core").signal("ci", "issue-${body("n")}") }
            val week by waitFor(7.days)
            val fixed by waitUntil(Instant.EPOCH)
            val given by waitUntil(at)
            val ci by signal<String>()
            val undo by shell("true")
            start(week compensate undo) then fixed then given then ci then success().named("done")
            finally(undo)
        }
        val yaml = built.toYaml().replace("\"", "").replace("'", "")
        listOf(
            "for: 168h", "until: 1970-01-01T00:00:00Z", "until: {{.inputs.at}}", "signal: ci", "compensate: undo", "finally:", "on_conflict: replace",
            "key: issue-{{.body.n}}", "when: headers[",
        ).forEach { yaml shouldContain it }
        Workflow.fromYaml(built.toYaml(), "all.yaml") shouldBe built
    }

    context("the test kit") {
        test("skips timers") {
            val sleepy = workflow("sleepy") { start(waitFor(7.days).named("nap")) then success().named("done") }
            WorkflowTester(sleepy).run().assertCompleted().assertPath("nap", "done").skipped.plusMinutes(1).toDays() shouldBe 7
        }

        test("takes a stub as a signal's data") {
            WorkflowTester(Desk().workflow).stub("hear", Stub.value(order)).run().assertCompleted().result shouldBe "1250 cents"
        }

        test("takes a stub that is not JSON as text") {
            val echo = workflow("echo") {
                val hear by signal<String>()
                start(hear) then success("${hear.result} ${hear.output()} ${hear.sentBy()}").named("done")
            }
            WorkflowTester(echo).stub("hear", "all good").run().result shouldBe "all good \"all good\" stub"
        }

        test("times a signal out if it has no stub, or a slow one") {
            val tester = WorkflowTester(Desk(limit = 2.days).workflow)
            tester.run().assertPath("hear", "late")
            tester.stub("hear", Stub.value(order).taking(1.days)).run().assertPath("hear", "done")
            tester.stub("hear", Stub.value(order).taking(3.days)).run().assertPath("hear", "late").skipped shouldBe 2.days.toJavaDuration()
        }

        test("leaves the run waiting for a signal with no stub and no timeout") {
            val run = WorkflowTester(Desk().workflow).run().assertWaiting("hear")
            shouldThrow<AssertionError> { run.assertCompleted() }.message shouldContain "waits in hear (signal placed)"
        }

        test("shows the clean-up apart from the path, and stubs it") {
            val saga = workflow("saga") {
                val charge by shell("true")
                val refund by shell("exit 9")
                val ship by shell("false")
                val tell by shell("true")
                start(charge compensate refund) then ship then success().named("done")
                finally(tell)
            }
            val failed = WorkflowTester(saga).stub("refund", "ok").run().assertFailed().assertPath("charge", "ship").assertCleanUp("refund", "tell")
            failed.assertVisits("refund", 1).steps.single { it.name() == "refund" }.output() shouldBe "ok"
            WorkflowTester(saga).stub("ship", "ok").run().assertPath("charge", "ship", "done").assertCleanUp("tell")
        }
    }
})
