package dev.awf.cli.faults

import dev.awf.cli.Served
import kotlin.time.Duration.Companion.minutes
import kotlin.time.TimeSource

/**
 * A user of the server, who starts each plot under its name as the key, approves whatever it asks, and sends each signal
 * once it waits for one. A new client starts again at the first signal, and leaves it to their ids to drop the repeats.
 */
class Client(private val server: Served) {
    private val ids = HashMap<Plot, String>()
    private val sent = HashMap<Plot, Int>()

    /** Gives a plot's run what it needs next, and says whether it has ended. */
    fun tend(plot: Plot, resumes: Boolean = false): Boolean {
        val id = ids.getOrPut(plot) {
            server.call("POST /api/workflows/${plot.name}/run", "{}", "Idempotency-Key" to plot.name).has(202).body.text("execution_id")
        }
        val run = server.call("GET /api/executions/$id").has(200).body
        if (resumes && (run.text("status") == "interrupted" || run.text("error_code") == "SYSTEM.MEMORY.EXHAUSTED")) {
            resume(id)
            return false
        }
        run.children("pending").forEach { approve(id, it.text("prompt_id"), resumes) }
        if (run.children("waits").any { it.text("kind") == "signal" }) signal(plot, id)
        return run.text("status") in setOf("completed", "failed", "cancelled")
    }

    private fun approve(id: String, question: String, mayHaveFailed: Boolean) {
        val reply = server.call("POST /api/executions/$id/respond", """{"verdict": "approve", "prompt_id": "$question"}""")
        // A run that a fault has struck shows its questions until its other branches have stopped, and then closes them.
        if (!mayHaveFailed || reply.status == 204 || server.call("GET /api/executions/$id").body.text("status") != "failed") reply.has(204)
    }

    private fun signal(plot: Plot, id: String) {
        val number = sent.getOrDefault(plot, 0).takeIf { it < plot.expected.signals } ?: return
        val reply = server.call("POST /api/executions/$id/signals/${Plot.SIGNAL}", """{"data": $number}""", "Idempotency-Key" to "$number")
        // With the signals of an earlier client, the run may have ended just now.
        if (reply.status != 409) plot.noteSignal(number, reply.has(202).body.text("status"))
        sent[plot] = number + 1
    }

    fun resume(id: String) = server.call("POST /api/executions/$id/resume", "{}").has(200)

    fun finish(plots: List<Plot>, resumes: Boolean = false) {
        val deadline = TimeSource.Monotonic.markNow() + 2.minutes
        while (!plots.map { tend(it, resumes) }.all { it }) {
            check(deadline.hasNotPassedNow()) { "runs are stuck: ${server.call("GET /api/executions").text}" }
            Thread.sleep(30)
        }
    }
}
