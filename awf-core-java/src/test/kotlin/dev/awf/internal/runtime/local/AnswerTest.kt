package dev.awf.internal.runtime.local

import dev.awf.internal.base.concurrent.Cancellation
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.runtime.ASKS
import dev.awf.internal.runtime.blocks
import dev.awf.internal.runtime.events.EventPage
import dev.awf.internal.runtime.project
import dev.awf.internal.runtime.refusal
import dev.awf.internal.runtime.request.ApprovalPrompt
import dev.awf.internal.spi.Question
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.CompletableFuture
import java.util.concurrent.atomic.AtomicBoolean

private const val ECHOES_PIN = "b: {type: step, command: '{{raw .inputs.pin}}', on_success: done}"
private const val PIN = "inputs: [{name: pin, secret: true}]"

class AnswerTest : FunSpec({
    val asksThenB = "a: {type: approval, message: go, on_success: b}"

    test("the process that left a run waiting still has its secret, and another must be given it") {
        project().workflow(asksThenB, ECHOES_PIN, top = PIN).open {
            val (first, second) = List(2) { finish("pin" to "hunter22").id }
            respond(first).stopped()
            commands.last() shouldBe "hunter22"
            project.open {
                refusal(ErrorCode.VALIDATION_FAILED) { respond(second) }.message shouldContain "'pin'"
                reader.report(runs.last(), false).questions.size shouldBe 1
                var asked = 0
                respond(second, request().asker { inputs, _ -> inputs.associate { it.name() to "typed${++asked}" } }).stopped()
                commands.last() shouldBe "typed1"
            }
        }
    }

    test("an answer to a run that is busy elsewhere wakes nothing, and its secrets are masked") {
        val states = arrayOf("both: {type: parallel, parallel: [a, b], on_success: done}", "a: {type: approval, message: go}", "b: {type: step, command: b}")
        project().workflow(*states, top = PIN).open {
            val go = CompletableFuture<Unit>()
            script("b", blocks(go))
            val run = start(request("pin" to "hunter22"))
            until { reader.report(runs.single(), false).questions.size shouldBe 1 }
            project.open { respond(run.id(), request("pin" to "hunter22"), comment = "it is hunter22") shouldBe null }
            go.complete(Unit)
            reaches("completed")
            EventPage.outline(reader, runs.single(), 0).events.single { it["kind"] == "input.received" }["comment"] shouldBe "it is ${Secrets.MASK}"
        }
    }

    test("a run with somebody to ask never waits") {
        project().workflow(ASKS).open {
            val closed = AtomicBoolean()
            val person = ApprovalPrompt { id, question, secrets ->
                service.answerPrompt(id, question.id, Question.Answer("approve", "", "ines"), secrets)
                Cancellation.Registration { closed.set(true) }
            }
            start(request().approvalPrompt(person)).stopped().status shouldBe RunStatus.COMPLETED
            closed.get() shouldBe true
        }
    }

    test("a resume of a waiting run keeps its question") {
        project().workflow(ASKS).open {
            val waiting = finish()
            val asked = reader.report(waiting, false).questions.single()
            reader.report(resume(waiting.id), false).questions shouldBe listOf(asked)
        }
    }

    test("a question that nobody answers in time takes the failure route") {
        project().workflow("a: {type: approval, message: go, timeout: 200ms, on_success: done, on_failure: b}", ECHOES_PIN, top = PIN).open {
            start(request("pin" to "late-one"))
            reaches("completed")
            commands.last() shouldBe "late-one"
        }
    }

    test("an overdue run that lacks its secret says so, and goes on once it is given") {
        val project = project().workflow("a: {type: approval, message: go, timeout: 200ms, on_success: done, on_failure: b}", ECHOES_PIN, top = PIN)
        val id = project.leaveWaiting("pin" to "hunter22")
        project.open(OwnerKind.SERVER) {
            until { told shouldContain "the secret input 'pin'" }
            resume(id, request("pin" to "given-again")).status shouldBe RunStatus.COMPLETED
            commands.last() shouldBe "given-again"
        }
    }
})
