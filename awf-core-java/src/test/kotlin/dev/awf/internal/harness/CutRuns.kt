package dev.awf.internal.harness

import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.journal.Claim
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.Journal
import dev.awf.internal.journal.KeyRequest
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.journal.Signal
import dev.awf.internal.journal.history.CompactHistory
import dev.awf.internal.language.model.Concurrency
import dev.awf.internal.language.model.WorkflowModel
import dev.awf.internal.spi.Question
import java.time.Instant
import java.util.UUID

/**
 * Stores a new run that has only the first [count] events of [run], which is what a kill at that point leaves. It asks for
 * the same key, and has the signals that [run] took later. Gives its id.
 *
 * @param checkpointed the workflow, if the run is to have stored a checkpoint after each event. It is then left waiting if a wait has just begun
 */
fun Journal.copyCut(run: RunResult, count: Int, checkpointed: WorkflowModel? = null): String {
    val id = UUID.randomUUID().toString()
    val kept = run.events.take(count)
    val bare = RunRecord.Details.of(emptyMap(), "", OwnerKind.APP, "")
    val record = with(run.record) { RunRecord(id, workflowName, directory, starter, RunStatus.RUNNING, startedAt, startedAt, "", null, bare) }
    val key = KeyRequest(run.record.details.key, Concurrency.OnConflict.QUEUE)
    create(record, Journal.Start(record.workflowName, OwnerKind.APP, null, key, emptyMap(), emptyList()), kept.first()).use { claim ->
        for (event in kept.drop(1)) {
            copy(event, claim)
            val waits = event === kept.last() && event.kind in setOf(Event.Kind.WAIT_STARTED, Event.Kind.STEP_RETRYING)
            if (checkpointed != null) storeCheckpoint(claim, checkpointed, waits)
        }
    }
    run.events.drop(count).mapNotNull { it.takenSignal() }.forEach { signal(id, it) }
    val (from, to) = listOf(run.id, id).map { storage().resolve("runs").resolve(it).toFile() }
    if (from.exists()) from.copyRecursively(to)
    return id
}

private fun Journal.storeCheckpoint(claim: Claim, workflow: WorkflowModel, leftWaiting: Boolean) {
    claim.flush()
    check(claim.park(Claim.Parking(emptyList(), null, CompactHistory.read(this, claim.runId()).checkpoint(workflow), 0)))
    if (!leftWaiting) claim.markRunning()
}

/**
 * The counts of events at which to compare a cut run with the whole, from [first] on. A compensation is stored in one commit with its
 * visit's result; cut from that, it is planned again under another number, and so is undone at another path.
 */
fun RunResult.cutPoints(first: Int = 1): List<Int> = (first until events.size).filter { events[it - 1].kind != Event.Kind.COMPENSATION_PLANNED }

fun Event.takenSignal(): Signal? =
    takeIf { kind == Event.Kind.SIGNAL_RECEIVED }?.let { Signal(data.text("name"), data.get("data"), data.text("by"), Instant.parse(data.text("at")), "") }

private fun Journal.copy(event: Event, claim: Claim) {
    val data = event.data
    val question = data.text("prompt_id")
    when (event.kind) {
        Event.Kind.INPUT_REQUIRED -> claim.ask(event, Question(question, event.path, data.text("prompt"), data.texts("options"), null))

        Event.Kind.INPUT_RECEIVED -> {
            val answer = Question.Answer(data.text("verdict"), data.text("comment"), data.text("by"))
            questions().answer(claim.runId(), question, answer, Secrets())
            claim.accept(event, question)
        }

        else -> claim.appendWithNext(event)
    }
}
