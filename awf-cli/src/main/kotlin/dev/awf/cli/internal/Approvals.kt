package dev.awf.cli.internal

import dev.awf.internal.concurrent.Cancellation
import dev.awf.internal.concurrent.Threads
import dev.awf.internal.error.CodedException
import dev.awf.internal.journal.Carrier
import dev.awf.internal.journal.Question
import dev.awf.internal.run.Attendant
import dev.awf.internal.run.Launch
import dev.awf.internal.run.StopSwitch
import dev.awf.internal.secret.Secrets
import java.util.concurrent.atomic.AtomicBoolean

/** Puts a run's questions to the person at the terminal, one at a time. The end of their input cancels the run. */
internal class Approvals(
    private val session: Session,
    private val stop: StopSwitch,
    private val exclusively: (() -> Unit) -> Unit,
) : Attendant {
    private val console = session.console

    override fun attend(runId: String, question: Question, secrets: Secrets): Cancellation.Registration {
        val over = AtomicBoolean()
        val thread = Threads.start("awf-approval") {
            synchronized(this) { if (!over.get()) exclusively { ask(runId, question, secrets, over::get) } }
        }
        return Cancellation.Registration {
            over.set(true)
            thread.join(GIVE_WAY_MILLIS)
        }
    }

    private fun ask(runId: String, question: Question, secrets: Secrets, over: () -> Boolean) {
        console.err(Controls.strip(question.prompt))
        question.options.forEachIndexed { index, option -> console.err("  ${index + 1}. $option") }
        val verdict = verdict(question.options, over)
        val takesComment = verdict != null && question.options.isNotEmpty()
        val comment = if (takesComment) session.prompt("Comment (optional): ", over) else ""
        if (over()) return console.err("")
        if (verdict == null) return stop.stop(StopSwitch.INTERRUPTED)
        try {
            val answer = Question.Answer(verdict, comment.orEmpty().trim(), Launch.localUser())
            session.runs.journal.mailbox().answer(runId, question.id, answer, Carrier.CLI, secrets)
        } catch (e: CodedException) {
            console.warn(e.message)
        }
    }

    private tailrec fun verdict(options: List<String>, over: () -> Boolean): String? {
        if (options.isEmpty()) return session.prompt("> ", over).orEmpty()
        val typed = session.prompt("Answer (1-${options.size}, or its name): ", over)?.trim()
        val chosen = options.find { it == typed } ?: typed?.toIntOrNull()?.let { options.getOrNull(it - 1) }
        return if (typed == null || chosen != null) chosen else verdict(options, over)
    }

    private companion object {
        const val GIVE_WAY_MILLIS = 100L
    }
}
