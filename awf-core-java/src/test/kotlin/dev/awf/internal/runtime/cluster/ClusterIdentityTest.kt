package dev.awf.internal.runtime.cluster

import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.journal.RunQuery
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.runtime.ActiveRun
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.ints.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldNotContain
import java.time.Duration

private const val ECHOES = "a: {type: step, command: 'echo {{.inputs.n}} >> log', on_success: done}"
private const val TOP = "inputs: [{name: n, type: integer, default: 1}, {name: pin, secret: true, default: none}]\nlabels: {size: 'n{{.inputs.n}}'}"

/** Callers' ids, labels, filters and pinned definitions of runs on a cluster. */
class ClusterIdentityTest : FunSpec({
    test("a repeated id gives its run, unless the inputs differ") {
        onCluster {
            workflow(ECHOES, TOP)
            run(request().id("order")).id shouldBe "order"
            val again = start(request("pin" to "other").id("order"))
            again.admission() shouldBe ActiveRun.Admission.EXISTING
            again.stopped().status shouldBe RunStatus.COMPLETED
            refusal { start(request("n" to 2).id("order")) }.code() shouldBe ErrorCode.RUN_CONFLICT
            log() shouldBe listOf("1")
        }
    }

    test("an id may look like an alias, but not be one") {
        onCluster {
            workflow("a: {type: step, command: 'exit 1', on_success: done}")
            val resuming = request().withAlias()
            resume(run(request().id("order")), resuming)
            run(request().id("order-r1"))
            service.runs().require("order-r1").id shouldBe "order-r1"
            refusal { start(request().id(resuming.alias())) }.code() shouldBe ErrorCode.RUN_CONFLICT
        }
    }

    test("lists are filtered by labels and by inputs that are no secrets") {
        onCluster {
            workflow(ECHOES, TOP)
            val one = run(request("pin" to "hush-hush").labels(mapOf("team" to "red")))
            val two = run(request("n" to 2))
            one.details.labels shouldBe mapOf("size" to "n1", "team" to "red")
            store.find(RunQuery().label("size", "n1").label("team", "red")).map { it.id } shouldBe listOf(one.id)
            store.find(RunQuery().input("n", "2")).map { it.id } shouldBe listOf(two.id)
            store.find(RunQuery().input("pin", "hush-hush")).shouldBeEmpty()
        }
    }

    test("a list has the short inputs of its runs, and their summaries have no secret") {
        onCluster {
            val many = (10..29).associate { "z$it" to "v".repeat(400) }
            val names = listOf("note", "api_token", "long") + many.keys
            workflow(ECHOES, TOP.replace("inputs: [", names.joinToString("", "inputs: [") { "{name: $it}, " }))
            val given = many + mapOf("pin" to "hush-hush", "note" to "is hush-hush", "api_token" to "hush-again", "long" to "x".repeat(513))
            val done = run(request(*given.toList().toTypedArray()))
            val unlisted = service.runs().searchableInputs(listOf(done))
            val shown = service.runs().searchableInputs(store.find(RunQuery())).getValue(done.id)
            shown - many.keys shouldBe mapOf("api_token" to "***", "n" to "1", "note" to "is ***")
            unlisted shouldBe mapOf(done.id to shown)
            val summary = "${store.latest(done.id).summary().data().fields()}"
            summary shouldNotContain "hush"
            summary.length shouldBeLessThan 5000
        }
    }

    test("a pinned resume ignores an edit") {
        onCluster {
            workflow("a: {type: step, command: 'echo old >> log; exit 1', on_success: done}")
            val failed = run()
            workflow("b: {type: step, command: 'echo new >> log', on_success: done}")
            service.pinnedWorkflow(failed).initial().name() shouldBe "a"
            resume(failed, request().pinned(true))
            log() shouldBe listOf("old", "old")
        }
    }

    test("retention deletes ended runs only") {
        onCluster {
            workflow("a: {type: wait, signal: s, on_success: done}")
            val (ended, interrupted) = List(2) { park() }
            signal(ended, "s")
            cluster.terminate(interrupted.id)
            service.pruneEnded(cluster.now + Duration.ofMinutes(1))
            store.find(RunQuery()).map { it.id } shouldBe listOf(interrupted.id)
        }
    }
})
