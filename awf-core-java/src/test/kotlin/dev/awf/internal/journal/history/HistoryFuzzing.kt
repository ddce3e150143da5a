package dev.awf.internal.journal.history

import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.ReplayStore
import java.time.Instant
import java.util.function.Consumer

private fun unlessDamaged(read: () -> Unit) = try {
    read()
} catch (e: CodedException) {
    check(e.code() == ErrorCode.READ_FAILED) { "refused as ${e.code()}: ${e.message}" }
}

/** The text is a state's name, which any path gives back, and a stored path, which is read or is called damaged. */
fun fuzzVisitPath(text: String) {
    for (path in VisitPaths.around(text).filter { it.isNotEmpty() }) {
        unlessDamaged { VisitPaths.roundAround(path) }
        unlessDamaged { VisitPaths.state(path) }
    }
    if (text.isEmpty()) return
    val outer = VisitPaths.visit("", text, 2)
    val inner = VisitPaths.visit(VisitPaths.round(outer, 3, 7), text, 1)
    val undoing = VisitPaths.visit(VisitPaths.undoScope(VisitPaths.inside(inner, 2), 5), text, 1)
    check(VisitPaths.states(undoing) == List(3) { text }) { "$undoing has ${VisitPaths.states(undoing)}" }
    check(VisitPaths.parent(undoing) == inner && VisitPaths.parent(inner) == outer) { "$undoing has other parents" }
    check(VisitPaths.roundAround(inner) == 7L && VisitPaths.undoNumber(undoing) == 5L && !VisitPaths.isInCleanup(inner)) { "$undoing is misread" }
}

/** Each line is `KIND PATH JSON`: an event, or with the kind `checkpoint` what the events follow. Other lines are passed over. */
private class WrittenRun(text: String) : ReplayStore {
    private val rows = text.lines().map { it.split(' ', limit = 3) }.filter { it.size == 3 }

    private fun data(row: List<String>) = Doc.of(JsonReader.readOr(row[2], null))

    override fun checkpoint(id: String) = rows.find { it[0] == "checkpoint" }?.let(::data)

    override fun readFrom(id: String, position: Long, reader: Consumer<Event>): Long {
        rows.forEach { row -> Event.Kind.entries.find { it.id() == row[0] }?.let { reader.accept(Event(it, Instant.EPOCH, row[1], data(row))) } }
        return rows.size.toLong()
    }

    override fun memos(id: String, position: Long) = emptyList<Event>()

    override fun pins(id: String) = emptyMap<String, String>()
}

/** A stored run is read, or is called damaged. */
fun fuzzStoredRun(text: String) = unlessDamaged { Checkpoint.take(CompactHistory.read(WrittenRun(text), "run").history()) }
