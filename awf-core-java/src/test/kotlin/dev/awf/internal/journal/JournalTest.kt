package dev.awf.internal.journal

import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.base.value.Doc
import dev.awf.internal.harness.onEachStore
import dev.awf.internal.harness.workflow
import dev.awf.internal.language.model.Concurrency
import dev.awf.internal.spi.Question
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import java.nio.file.Path
import java.time.Duration
import java.time.Instant

private fun at(second: Int) = Instant.ofEpochSecond(second.toLong())

private fun event(kind: Event.Kind, path: String = "") = Event(kind, at(100), path, Doc(emptyMap()))

private fun Journal.begin(id: String, second: Int = 0, name: String = "w", owner: OwnerKind = OwnerKind.APP, receipt: Receipt? = null): Claim {
    val details = RunRecord.Details.of(emptyMap(), "", OwnerKind.APP, "")
    val run = RunRecord(id, name, Path.of("/$name"), RunRecord.Starter("app", "ada"), RunStatus.RUNNING, at(second), at(second), "", null, details)
    return create(run, Journal.Start("$name.yaml", owner, receipt, KeyRequest.NONE, emptyMap(), emptyList()), event(Event.Kind.RUN_STARTED))
}

private fun Journal.run(id: String) = find(RunQuery.byId(id)).single()

private fun Claim.ask(id: String, deadline: Instant? = null) = ask(event(Event.Kind.INPUT_REQUIRED), Question(id, id, "go?", listOf("yes", "no"), deadline))

private fun Journal.answer(question: String, verdict: String = "yes") = questions().answer("r", question, Question.Answer(verdict, "", "ada"), Secrets())

private val FAILED = RunRecord.End(RunStatus.FAILED, 3, "half", RunRecord.Cause(ErrorCode.COMMAND_FAILED, "no", "a", "try", null))

private val PARKING = Claim.Parking(emptyList(), null, null, 0)

private fun reopening() =
    Claim.Reopening(Continuing("ada", RunStatus.QUEUED, OwnerKind.SERVER, "second", Continuation.RESUME), emptyList(), null, emptyMap(), false, null)

/** The contract of a journal, whatever its database. */
class JournalTest : FunSpec({
    onEachStore { newStore ->
        fun inNew(test: Journal.() -> Unit) = newStore()().use(test)

        context("runs are found newest first") {
            val journal = newStore()()
            journal.begin("a1", 10).use { it.end(event(Event.Kind.RUN_FAILED), FAILED) }
            journal.begin("a2", 20, "other", OwnerKind.CLI).close()
            journal.begin("b1", 20).use { it.apply { ask("q", at(50)) }.park(PARKING) }
            val going = journal.begin("b2", 30).also { journal.requestCancel("b2", "bob") }
            withData(
                mapOf(
                    "all" to (RunQuery() to "b2 b1 a2 a1"),
                    "a limit" to (RunQuery().limit(2) to "b2 b1"),
                    "the start of an id" to (RunQuery.byIdPrefix("a") to "a2 a1"),
                    "a workflow's name" to (RunQuery().workflow("other") to "a2"),
                    "what it was run as" to (RunQuery().workflow("other.yaml") to "a2"),
                    "no name or status" to (RunQuery().workflow("").statuses(emptySet()) to "b2 b1 a2 a1"),
                    "a folder" to (RunQuery().startedIn(Path.of("/other")) to "a2"),
                    "an owner's kind" to (RunQuery().ownedBy(OwnerKind.CLI) to "a2"),
                    "running" to (RunQuery().statuses(setOf(RunStatus.RUNNING)) to "b2"),
                    "interrupted, with a limit" to (RunQuery().statuses(setOf(RunStatus.INTERRUPTED)).limit(1) to "a2"),
                    "failed or waiting" to (RunQuery().statuses(setOf(RunStatus.FAILED, RunStatus.WAITING)) to "b1 a1"),
                    "a span of time" to (RunQuery().since(at(20)).until(at(20)) to "b1 a2"),
                    "the page after a run of the same second" to (RunQuery().after(at(20), "b1") to "a2 a1"),
                    "by ids" to (RunQuery.byIds(listOf("b2", "none")) to "b2"),
                ),
            ) { (query, ids) -> journal.find(query).joinToString(" ") { it.id } shouldBe ids }
            test("and counted") {
                journal.count(RunQuery())[RunStatus.FAILED] shouldBe Journal.Tally(1, Duration.ofSeconds(90))
            }
            going.close()
            journal.close()
        }

        test("a run has one owner, and is interrupted without one") {
            val open = newStore()
            open().use { first ->
                open().use { second ->
                    first.begin("r").use {
                        second.claim("r") shouldBe null
                        second.run("r").status shouldBe RunStatus.RUNNING
                        second.requestCancel("r", "bob")
                        it.cancels().by shouldBe "bob"
                    }
                    second.run("r").status shouldBe RunStatus.INTERRUPTED
                    second.claim("r").use { it?.runId() shouldBe "r" }
                }
            }
        }

        test("only the events that everyone sees are numbered") {
            inNew {
                val kinds = listOf(Event.Kind.MEMO, Event.Kind.STEP_STARTED, Event.Kind.STEP_PLANNED, Event.Kind.STEP_FAILED)
                begin("r").use { claim -> kinds.forEach { claim.append(event(it)) } }
                readAfter("r", 1, 10).map { it.seq to it.event.kind } shouldBe listOf(2L to Event.Kind.STEP_STARTED, 3L to Event.Kind.STEP_FAILED)
                readAfter("r", 0, 2).map { it.seq } shouldBe listOf(1L, 2L)
                lastSeq("r") shouldBe 3
                buildList { read("r") { add(it) } }.size shouldBe 5
            }
        }

        test("an end is stored whole, and a resume takes it back and may add a second name") {
            inNew {
                begin("r").use { it.end(event(Event.Kind.RUN_FAILED), FAILED) }
                run("r").end shouldBe FAILED
                checkNotNull(claim("r")).use { it.reopen(event(Event.Kind.RUN_RESUMED), reopening()) }
                run("r").let { it.status to it.end } shouldBe (RunStatus.QUEUED to null)
                listOf(alias("second"), alias("r")) shouldBe listOf(Journal.Alias("r", 2), null)
            }
        }

        test("a receipt's key starts one run until it expires") {
            inNew {
                val receipt = Receipt.of("key", "request", Duration.ofHours(1))
                begin("expired", receipt = Receipt(receipt.key, "old", at(1))).close()
                begin("r", receipt = receipt).close()
                shouldThrow<Receipt.InUse> { begin("again", receipt = receipt) }
                receipt(receipt.key) shouldBe Receipt.Kept(receipt.digest, "r")
                find(RunQuery()).map { it.id } shouldBe listOf("r", "expired")
            }
        }

        test("an answer makes a parked run due in a while, and keeps one that is going from parking") {
            inNew {
                begin("r").use { claim ->
                    claim.ask("early")
                    answer("") shouldBe false
                    claim.park(Claim.Parking(listOf(Wait(Wait.Kind.APPROVAL, "early", null, "")), null, null, 0)) shouldBe false
                    withClue("an answer that no branch waits for") { claim.park(PARKING) shouldBe true }
                    claim.markRunning()
                    claim.accept(event(Event.Kind.INPUT_RECEIVED), "early")
                    claim.ask("late")
                    claim.park(PARKING) shouldBe true
                }
                answer("late") shouldBe true
                due(Instant.now(), null, null) shouldBe emptyList()
                due(Instant.now().plusSeconds(60), null, null) shouldBe listOf("r")
            }
        }

        context("an answer is refused") {
            withData(
                mapOf(
                    "to no question in particular" to Triple("", "yes", ErrorCode.INVALID_FORMAT),
                    "if it is no option" to Triple("one", "maybe", ErrorCode.INVALID_FORMAT),
                    "to an unknown question" to Triple("none", "yes", ErrorCode.RUN_NOT_WAITING),
                    "after the deadline" to Triple("overdue", "yes", ErrorCode.RUN_NOT_WAITING),
                    "after another" to Triple("answered", "no", ErrorCode.RUN_NOT_WAITING),
                    "once the question is withdrawn" to Triple("withdrawn", "yes", ErrorCode.RUN_NOT_WAITING),
                ),
            ) { (question, verdict, code) ->
                inNew {
                    begin("r").use { claim ->
                        listOf("one", "two", "answered", "withdrawn").forEach { claim.ask(it) }
                        claim.ask("overdue", at(1))
                    }
                    answer("answered")
                    listOf("answered", "withdrawn").map { questions().withdraw("r", it) } shouldBe listOf(false, true)
                    shouldThrow<CodedException> { answer(question, verdict) }.code() shouldBe code
                }
            }
        }

        test("pruning spares runs that are going, waiting or recent") {
            inNew {
                begin("failed").use { it.end(event(Event.Kind.RUN_FAILED), FAILED) }
                begin("interrupted").close()
                begin("waiting").use { it.apply { ask("q") }.park(PARKING) }
                begin("going").use {
                    prune(at(100)) shouldBe 0
                    prune(at(101)) shouldBe 2
                }
                find(RunQuery()).map { it.id } shouldBe listOf("going", "waiting")
            }
        }

        test("runs are found by their inputs, labels and version, and text keeps every character") {
            inNew {
                val odd = "nul ${0.toChar()}, ${0xFFFF.toChar()}0, ' ? \\ é"
                val inputs = mapOf("who" to odd, "n" to 3, "on" to true, "kept" to "x", "api_key" to "x", "long" to "x".repeat(513))
                val details = RunRecord.Details.of(mapOf("team" to "a"), "", OwnerKind.APP, "2")
                val run = RunRecord("r", "w", Path.of("/w"), RunRecord.Starter("app", "ada"), RunStatus.RUNNING, at(0), at(0), "", null, details)
                val started = Event(Event.Kind.RUN_STARTED, at(0), "", Doc(mapOf("inputs" to inputs, "withheld" to listOf("kept"))))
                begin("other").close()
                create(run, Journal.Start("w", OwnerKind.APP, null, KeyRequest.NONE, emptyMap(), emptyList()), started).use {
                    unfinishedVersions() shouldBe listOf(RunStore.VersionInUse("w", "", 1), RunStore.VersionInUse("w", "2", 1))
                    it.end(event(Event.Kind.RUN_COMPLETED), RunRecord.End(RunStatus.COMPLETED, 0, odd, null))
                }
                val matching = RunQuery().input("who", odd).input("n", "3").input("on", "true").label("team", "a").version("2")
                find(matching).single().end?.result shouldBe odd
                searchableInputs(listOf("r", "other")).mapValues { it.value - "api_key" } shouldBe mapOf("r" to mapOf("who" to odd, "n" to "3", "on" to "true"))
                workflowsByProject()[Path.of("/w")] shouldBe setOf("w")
                listOf("kept", "api_key", "who").flatMap { find(RunQuery().input(it, "x")) } shouldBe emptyList()
                shouldThrow<CodedException> { RunQuery().input("long", "x".repeat(513)) }.code() shouldBe ErrorCode.VALIDATION_FAILED
            }
        }

        test("an id or a second name is given once") {
            inNew {
                begin("r").use { it.reopen(event(Event.Kind.RUN_RESUMED), reopening()) }
                listOf("r", "second").forEach { shouldThrow<Journal.IdInUse> { begin(it) } }
            }
        }

        test("a signal is taken once, wakes the run that waits for it, and keeps one from parking") {
            inNew {
                val waiting = Claim.Parking(listOf(Wait(Wait.Kind.SIGNAL, "a", null, "go")), null, Doc(mapOf("at" to "a")), 0)
                begin("r").use { it.park(waiting) shouldBe true }
                List(2) { signal("r", Signal.of("go", "first", "ada", "id")) } shouldBe listOf(true, false)
                due(Instant.now(), null, null) shouldBe listOf("r")
                checkNotNull(claim("r")).use { claim ->
                    claim.park(waiting) shouldBe false
                    val untaken = checkNotNull(claim.nextSignal("go", null))
                    untaken.signal.data shouldBe "first"
                    claim.take(event(Event.Kind.STEP_COMPLETED), untaken.number)
                    signal("r", Signal.of("go", "again", "ada", "id")) shouldBe false
                    claim.park(waiting) shouldBe true
                }
                checkpoint("r") shouldBe Doc(mapOf("at" to "a"))
            }
        }

        test("of the runs that race for a key one holds it, and its end makes the next due") {
            val open = newStore()
            open().use { first ->
                open().use { second ->
                    val claims = (0..7).toList().parallelStream().map { n ->
                        val details = RunRecord.Details.of(emptyMap(), "k", OwnerKind.APP, "")
                        val run = RunRecord("r$n", "w", Path.of("/w"), RunRecord.Starter("app", "ada"), RunStatus.RUNNING, at(0), at(0), "", null, details)
                        val start = Journal.Start("w", OwnerKind.APP, null, KeyRequest("k", Concurrency.OnConflict.QUEUE), mapOf("w" to "text"), emptyList())
                        (if (n % 2 == 0) first else second).create(run, start, event(Event.Kind.RUN_STARTED))
                    }.toList()
                    val line = first.keyQueue(Path.of("/w"), "k", 10)
                    claims.filter { it.blockingHolder() == null }.map { it.runId() } shouldBe line.take(1)
                    claims.single { it.runId() == line[0] }.end(event(Event.Kind.RUN_FAILED), FAILED)
                    second.due(Instant.now(), null, null) shouldBe listOf(line[1])
                    line.map(second::pins).toSet() shouldBe setOf(mapOf("w" to "text"))
                    claims.forEach { it.close() }
                }
            }
        }

        test("another process sees what one announces, stores and is to cancel") {
            val open = newStore()
            open().use { first ->
                open().use { second ->
                    first.announce("topic").use { listOf("topic", "other").map(second::isAnnounced) shouldBe listOf(true, false) }
                    second.isAnnounced("topic") shouldBe false
                    val before = second.foreignChanges()
                    first.begin("r").use {
                        second.foreignChanges() shouldNotBe before
                        repeat(2) { second.countCancel("r", "bob$it") }
                        first.toBeCancelled() shouldBe listOf("r")
                        it.cancels() shouldBe Claim.Cancels(2, "bob0")
                    }
                }
            }
        }
    }
})
