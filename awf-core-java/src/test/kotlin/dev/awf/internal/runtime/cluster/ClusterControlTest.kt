package dev.awf.internal.runtime.cluster

import dev.awf.internal.base.concurrent.Cancellation
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.runtime.request.StopSignal
import dev.awf.internal.spi.Question
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.nulls.shouldNotBeNull
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.time.Duration
import kotlin.io.path.deleteExisting

private const val ASKS = "ask: {type: approval, message: Sure, on_success: done}"
private const val GATED = """
    first: {type: step, command: 'echo first {{.inputs.pin}} >> log', on_success: gate}
    gate: {type: step, command: '[ {{.inputs.open}} = yes ]', on_success: last}
    last: {type: step, command: 'echo last {{.inputs.pin}} >> log', on_success: done}
    """
private const val GATE_INPUTS = "inputs: [{name: open, default: 'no'}, {name: pin, secret: true, default: none}]"

/** Answers, cancels and resumes of runs on a cluster. */
class ClusterControlTest : FunSpec({
    test("a question takes the first valid answer only") {
        onCluster {
            workflow("ask: {type: approval, message: Where, options: [here, there], routes: {here: done, there: end}}\nend: {type: terminal, result: went}")
            val run = run()
            val question = store.questions().open(run.id).single()
            question.options shouldBe listOf("here", "there")
            refusal { respond(run, "maybe") }.message shouldContain "is not an option"
            resume(run).status shouldBe RunStatus.WAITING
            cluster.answer(run.id, mapOf("prompt_id" to "another", "verdict" to "here"))
            respond(run, "there").stopped().outcome shouldBe "went"
            refusal { respond(run, "here") }.code() shouldBe ErrorCode.RUN_NOT_WAITING
        }
    }

    test("an answer that another sender has overtaken is refused") {
        onCluster {
            workflow(ASKS)
            val id = run().id
            val overtaken = object : Cluster by cluster {
                override fun answer(runId: String, answer: Map<String, Any?>): Boolean {
                    cluster.executionsOf(id).last().signal(throughJson(answer + ("nonce" to "other")))
                    return cluster.answer(runId, answer)
                }
            }
            val late = Question.Answer("reject", "", "bob")
            refusal { ClusterStore(overtaken, volume).questions().answer(id, "", late, Secrets()) }.message shouldContain "any more"
        }
    }

    test("a question's timeout is kept by the cluster's clock") {
        onCluster {
            cluster.skipsTime = false
            workflow("ask: {type: approval, message: Sure, timeout: 1h, on_success: done, on_failure: end}\nend: {type: terminal, result: late}")
            val run = run()
            cluster.advance(Duration.ofMinutes(59))
            store.questions().open(run.id).single().deadline shouldBe run.startedAt + Duration.ofHours(1)
            cluster.advance(Duration.ofMinutes(1))
            waitUntil { record(run.id).end != null }
            record(run.id).outcome shouldBe "late"
        }
    }

    test("a prompt is shown each question, and withdrawn when it is answered") {
        onCluster {
            workflow("one: {type: approval, message: One, on_success: two}\ntwo: {type: approval, message: Two, on_success: done}")
            val shown = mutableListOf<String>()
            val request = request().approvalPrompt { id, question, secrets ->
                shown += question.prompt
                service.answerPrompt(id, question.id, Question.Answer("approve", "", "ann"), secrets)
                Cancellation.Registration { shown += "closed" }
            }
            run(request).status shouldBe RunStatus.COMPLETED
            shown shouldBe listOf("One", "closed", "Two", "closed")
        }
    }

    test("a cancel ends the running step and runs the hook; the output so far can be read meanwhile") {
        onCluster {
            workflow("nap: {type: step, command: 'echo early; sleep 60', on_success: done}", "hooks: {workflow_cancel: [{command: 'echo hook >> log'}]}")
            val id = start().id()
            waitUntil { events(id).any { it.kind == Event.Kind.OUTPUT } }
            record(id).lastPath shouldBe "nap"
            refusal { resume(record(id)) }.code() shouldBe ErrorCode.RUN_ACTIVE
            service.cancel(record(id), request())
            record(id).status shouldBe RunStatus.CANCELLED
            log() shouldBe listOf("hook")
        }
    }

    test("a follower survives an outage, names the queue that has no worker, and passes a stop on") {
        onCluster {
            workflow("a: {type: step, command: 'true', queue: gpu, on_success: done}")
            val request = request()
            cluster.outages = 2
            val run = start(request).apply { end() }
            waitUntil { warnings().size == 2 }
            request.stop().stop(StopSignal.INTERRUPTED)
            run.stopped().status shouldBe RunStatus.CANCELLED
            warnings() shouldBe listOf("Temporal does not answer; the run goes on when it does", "waiting for a worker on the queue 'gpu'")
        }
    }

    test("a stopped follower waits neither for a cluster that is down nor, the second time, for the cancel hook") {
        onCluster {
            workflow(ASKS, "hooks: {workflow_cancel: [{command: 'sleep 60'}]}")
            val run = run()
            val once = request().apply { stop().stop(1) }
            val following = service.resume(run, once)
            val twice = service.resume(run, request().apply { repeat(2) { stop().stop(1) } })
            cluster.outages = 1
            shouldThrow<Cluster.Unreachable> { following.stopped() }
            refusal { twice.stopped() }.message shouldContain "has not ended yet"
        }
    }

    test("a resume repeats no finished step, and keeps the secret inputs") {
        onCluster {
            workflow(GATED, GATE_INPUTS)
            val failed = run(request("pin" to "hush-hush"))
            service.secretsToGive(failed).shouldBeEmpty()
            val request = request("open" to "yes").withAlias()
            val resumed = resume(failed, request)
            log() shouldBe listOf("first hush-hush", "last hush-hush")
            resumed.startedAt shouldBe failed.startedAt
            val alias = store.alias(request.alias()).shouldNotBeNull()
            store.readAfter(failed.id, alias.seq, 1).single().event.kind shouldBe Event.Kind.RUN_RESUMED
            store.alias(failed.id) shouldBe null
            refusal { resume(resumed) }.code() shouldBe ErrorCode.RUN_FINISHED
            refusal { service.cancel(resumed, request()) }.code() shouldBe ErrorCode.RUN_FINISHED
        }
    }

    test("a resume takes the edited workflow, or the bundled one if the file is gone") {
        onCluster {
            workflow(GATED, GATE_INPUTS)
            val failed = run()
            workflow(GATED.replace("echo last", "echo edited"), GATE_INPUTS)
            resume(failed).status shouldBe RunStatus.FAILED
            project.resolve(".awf/workflows/w.yaml").deleteExisting()
            resume(failed, request("open" to "yes")).status shouldBe RunStatus.COMPLETED
            log().map { it.substringBefore(' ') } shouldBe listOf("first", "edited")
        }
    }

    test("a terminated run is interrupted, and can be resumed") {
        onCluster {
            workflow(ASKS)
            val following = service.resume(run(), request())
            cluster.terminate(following.id())
            refusal { following.stopped() }.message shouldContain "was terminated"
            val run = record(following.id())
            run.status shouldBe RunStatus.INTERRUPTED
            store.questions().open(run.id).shouldBeEmpty()
            respond(resume(run), "approve").stopped().status shouldBe RunStatus.COMPLETED
        }
    }

    test("a reply that the interpreter cannot read interrupts the run, with the reason") {
        onCluster {
            cluster.onActivity = { _, _ -> mapOf("events" to listOf(mapOf("kind" to "from.the.future"))) }
            workflow("both: {type: parallel, parallel: [a], on_success: done}\na: {type: step, command: 'true'}")
            val run = start()
            val error = refusal { run.stopped() }
            record(run.id()).status shouldBe RunStatus.INTERRUPTED
            cluster.latest(run.id())?.summary?.errorCode() shouldBe error.code().id()
        }
    }

    test("a run whose first execution has expired can be read but not resumed") {
        onCluster {
            cluster.longAt = 1
            workflow(GATED, GATE_INPUTS)
            val id = start().id()
            waitUntil { cluster.latest(id)?.closedAt != null }
            cluster.expireOldest(id)
            events(id).map { it.kind } shouldBe listOf(Event.Kind.RUN_STARTED, Event.Kind.REMARK, Event.Kind.STEP_FAILED, Event.Kind.RUN_FAILED)
            refusal { resume(record(id)) }.message shouldContain "past the namespace's retention"
        }
    }
})
