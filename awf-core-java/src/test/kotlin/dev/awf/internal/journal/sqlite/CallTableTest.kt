package dev.awf.internal.journal.sqlite

import dev.awf.internal.base.value.Doc
import dev.awf.internal.harness.onEachStore
import dev.awf.internal.journal.Claim
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.Journal
import dev.awf.internal.journal.KeyRequest
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunQuery
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.journal.UsageQuery
import dev.awf.internal.journal.history.History
import dev.awf.internal.spi.LedgerLine
import dev.awf.internal.spi.Usage
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.math.BigDecimal
import java.nio.file.Path
import java.sql.DriverManager
import java.time.Instant
import java.time.LocalDate
import java.time.ZoneOffset
import kotlin.random.Random

private val PROJECT = Path.of("/project")
private val START = Instant.parse("2027-01-01T00:00:00Z")

private fun Journal.claimed(id: String, project: Path = PROJECT): Claim = create(
    RunRecord(
        id, "w", project,
        RunRecord.Starter(
            "test",
            "ada",
        ),
        RunStatus.RUNNING, START, START, "", null, RunRecord.Details.of(emptyMap(), "", OwnerKind.APP, ""),
    ),
    Journal.Start("w", OwnerKind.APP, null, KeyRequest.NONE, emptyMap(), emptyList()),
    Event(Event.Kind.RUN_STARTED, START, "", Doc.of(null)),
)

private fun Claim.book(id: String, at: Instant, tokens: Long, replayed: Boolean = false) {
    append(Event(Event.Kind.MODEL_CALL_STARTED, at, "a", Doc(LedgerLine(id, "p", "asked", Usage.NONE, false, replayed).toData())))
    val line = LedgerLine(id, "p", "reported", Usage.tokens(tokens, 0, 0).withCost(BigDecimal("0.1")), true, replayed)
    append(Event(Event.Kind.MODEL_CALL_ENDED, at.plusSeconds(4000), "a", Doc(line.toData())))
}

private fun Journal.rows(vararg by: UsageQuery.Key, since: Instant = Instant.EPOCH, until: Instant = Instant.MAX) =
    usage(UsageQuery(PROJECT, since, until, by.asList()))
        .map { "${it.keys} ${it.calls} ${it.unpricedCalls} ${it.usage.tokens()} ${it.usage.costUsd.toPlainString()}" }

class CallTableTest : FunSpec({
    onEachStore { newStore ->
        test("any stretch of time has exactly the calls that started in it") {
            val random = Random(1)
            fun moment() = START.plusSeconds(random.nextLong(4 * 48) * 1800).plusMillis(random.nextLong(-1, 2))
            newStore()().use { journal ->
                val times = List(300) { moment() }
                journal.claimed("one").use { claim -> times.forEachIndexed { index, at -> claim.book("$index", at, index.toLong()) } }
                repeat(200) {
                    val (since, until) = moment() to moment()
                    val inside = times.withIndex().filter { it.value >= since && it.value < until }
                    val days = inside.groupBy { LocalDate.ofInstant(it.value, ZoneOffset.UTC) }.toSortedMap()
                    withClue("$since to $until") {
                        journal.rows(UsageQuery.Key.DAY, since = since, until = until) shouldBe days.map { (day, calls) ->
                            "[$day] ${calls.size} 0 ${calls.sumOf {
                                it.index
                            }} ${BigDecimal.valueOf(calls.size.toLong(), 1).stripTrailingZeros().toPlainString()}"
                        }
                    }
                }
            }
        }

        test("a replayed call counts in its run alone, another project's not at all, and pruning takes neither back") {
            newStore()().use { journal ->
                journal.claimed("other", Path.of("/other")).use { it.book("a", START, 1) }
                journal.claimed("one").use {
                    it.book("a", START, 10)
                    it.book("b", START, 100, replayed = true)
                }
                journal.find(RunQuery.byId("one")).single().details.spent.tokens() shouldBe 110
                journal.prune(UsageQuery.NO_END) shouldBe 2
                journal.rows(UsageQuery.Key.MODEL) shouldBe listOf("[reported] 1 0 10 0.1")
            }
        }
    }

    test("the calls in the memos of format 1 become lines, and their run keeps its totals") {
        val storage = tempdir().toPath()
        val spent = """{"usage": {"input": 100, "output": 20, "cost_usd": 0.25}, "accounts": [""]}"""
        val began = """{"calls": 1, "accounts": [""]}"""
        val memos = listOf("a" to began, "b" to began, "a" to began, "b" to spent, "a" to spent, "c" to began) +
            listOf("c" to """{"replayed": 0, "accounts": [""]}""", "c" to spent, "d" to """{"chat": {"usage": {"input": 7}}}""")
        val events = memos.map { Triple("step.memo", it.first, it.second) } + Triple("step.completed", "a", """{"data": {"provider": "claude"}}""")
        DriverManager.getConnection("jdbc:sqlite:${storage.resolve("awf.db")}").use { old ->
            old.createStatement().executeUpdate(
                SchemaVersions.VERSIONS[0] + "PRAGMA user_version = 1;" +
                    "INSERT INTO runs (id, workflow_name, ran_as, directory, started_by, user, carrier, status, started_at)" +
                    " VALUES ('old', 'w', 'w', '$PROJECT', 'cli', 'ada', 'cli', 'running', 0);" +
                    events.mapIndexed { i, (kind, path, data) -> "INSERT INTO events VALUES (1, $i + 1, 0, 5, '$kind', '$path', '$data');" }.joinToString(""),
            )
        }
        SqliteJournal(storage).use { journal ->
            journal.rows(UsageQuery.Key.PROVIDER) shouldBe listOf("[] 1 0 120 0.25", "[claude] 2 1 120 0.25")
            journal.find(RunQuery.byId("old")).single().details.spent.tokens() shouldBe 360
            val ledger = History.read(journal, "old").ledger()
            listOf("", "a", "c").map { ledger.at(it).run { "$calls ${usage.tokens()} $replayed" } } shouldBe listOf("4 360 true", "2 120 false", "1 120 true")
        }
    }
})
