package dev.awf.internal.journal.sqlite

import dev.awf.internal.base.sqlite.Database
import dev.awf.internal.base.value.Doc
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.Journal
import dev.awf.internal.journal.KeyRequest
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.longs.shouldBeLessThan
import io.kotest.matchers.shouldBe
import java.nio.file.Path
import java.sql.DriverManager
import java.time.Instant
import java.util.concurrent.CompletableFuture
import java.util.concurrent.TimeUnit

private fun event(path: String, data: Map<String, Any> = emptyMap()) = Event(Event.Kind.STEP_STARTED, Instant.EPOCH, path, Doc(data))

private fun Journal.begin(id: String) = create(
    RunRecord(
        id, "w",
        Path.of(
            "/",
        ),
        RunRecord.Starter("app", "ada"), RunStatus.RUNNING, Instant.EPOCH, Instant.EPOCH, "", null, RunRecord.Details.of(emptyMap(), "", OwnerKind.APP, ""),
    ),
    Journal.Start("w", OwnerKind.APP, null, KeyRequest.NONE, emptyMap(), emptyList()),
    event("first"),
)

private fun Journal.paths(id: String) = buildList { read(id) { add(it.path) } }

private val COMPLETED = RunRecord.End(RunStatus.COMPLETED, 0, null, null)

/** Data that fills the heap, so many times, when it is written. */
private fun tooLarge(times: Int = Int.MAX_VALUE) = object : AbstractMap<String, Any>() {
    private var left = times
    override val entries: Set<Map.Entry<String, Any>> get() = if (left-- > 0) throw OutOfMemoryError("Java heap space") else emptySet()
}

class SqliteJournalTest : FunSpec({
    context("runs are written while a slow reader reads a long one") {
        withData<() -> SqliteJournal>(mapOf("in a file" to { SqliteJournal(tempdir().toPath()) }, "in memory" to { SqliteJournal.inMemory() })) { open ->
            open().use { journal ->
                journal.begin("long").use { claim -> repeat(3000) { claim.appendWithNext(event("$it")) }.also { claim.flush() } }
                journal.begin("other").use { other ->
                    val read = ArrayList<String>()
                    journal.read("long") {
                        if (read.size % 1000 == 0) CompletableFuture.runAsync { other.append(event("meanwhile")) }.get(10, TimeUnit.SECONDS)
                        read += it.path
                    }
                    read shouldBe listOf("first") + List(3000) { "$it" }
                }
                journal.paths("other").size shouldBe 5
            }
        }
    }

    test("an Error in a transaction is rolled back, and later commits reach the file") {
        val file = tempdir().toPath().resolve("a.db")
        val database = Database(file, listOf("CREATE TABLE t (a);"))
        shouldThrow<StackOverflowError> {
            database.transaction { database.statement("INSERT INTO t VALUES (1)").executeUpdate().also { throw StackOverflowError() } }
        }
        database.use { database.statement("INSERT INTO t VALUES (2)").executeUpdate() }
        DriverManager.getConnection("jdbc:sqlite:$file").use {
            it.createStatement().executeQuery("SELECT group_concat(a) FROM t").apply { next() }.getString(1) shouldBe "2"
        }
        database.close()
    }

    test("an event too large for the heap loses neither the events before it nor their numbers") {
        val folder = tempdir().toPath()
        SqliteJournal(folder).use { journal ->
            journal.begin("r").use { claim ->
                claim.appendWithNext(event("finished"))
                shouldThrow<OutOfMemoryError> { claim.end(event("huge", tooLarge()), COMPLETED) }
                claim.end(event("small"), COMPLETED)
            }
            SqliteJournal(folder).use { other ->
                other.readAfter("r", 0, 10).map { it.seq to it.event.path } shouldBe listOf(1L to "first", 2L to "finished", 3L to "small")
            }
        }
    }

    test("an event is stored although another run fills the heap for a moment") {
        SqliteJournal.inMemory().use { journal ->
            journal.begin("r").use { it.append(event("unlucky", tooLarge(times = 2))) }
            journal.paths("r") shouldBe listOf("first", "unlucky")
        }
    }

    test("a finished step that waits for the next commit is stored when the run is given up") {
        SqliteJournal.inMemory().use { journal ->
            journal.begin("r").use { it.appendWithNext(event("finished")) }
            journal.paths("r") shouldBe listOf("first", "finished")
        }
    }

    test("pruning shrinks the files, although another process has them open") {
        val folder = tempdir()
        fun size() = folder.walk().filter { it.isFile }.sumOf { it.length() }
        SqliteJournal(folder.toPath()).use { server ->
            server.begin("old").use { claim ->
                repeat(500) { claim.append(event("$it", mapOf("output" to "x".repeat(8000)))) }
                claim.end(event("last"), COMPLETED)
            }
            server.begin("going").use { going ->
                val before = size()
                SqliteJournal(folder.toPath()).use { it.prune(Instant.now()) shouldBe 1 }
                size() shouldBeLessThan before / 10
                going.append(event("after"))
            }
            server.paths("going") shouldBe listOf("first", "after")
        }
    }
})
