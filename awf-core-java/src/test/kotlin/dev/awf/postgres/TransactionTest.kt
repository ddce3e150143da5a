package dev.awf.postgres

import dev.awf.Awf
import dev.awf.AwfException
import dev.awf.Rerun
import dev.awf.Run
import dev.awf.RunStatus
import dev.awf.SignalOptions
import dev.awf.StartOptions
import dev.awf.internal.runtime.cluster.inProgram
import dev.awf.internal.runtime.local.define
import dev.awf.internal.runtime.local.ended
import dev.awf.internal.runtime.local.info
import dev.awf.internal.runtime.local.reaches
import dev.awf.internal.runtime.local.repeatUntil
import dev.awf.internal.runtime.local.replicas
import dev.awf.internal.runtime.local.soon
import dev.awf.workflow.OnConflict
import dev.awf.workflow.Workflow
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.sql.Connection
import java.util.concurrent.CyclicBarrier

private fun Connection.start(id: String) = StartOptions.id(id).`in`(this)

private fun Connection.signal(id: String = "") = SignalOptions.id(id).`in`(this)

/** From here on the transaction sees nothing that others commit. */
private fun Connection.takeSnapshot() {
    transactionIsolation = Connection.TRANSACTION_REPEATABLE_READ
    first("SELECT 1")
}

private fun awaitBlockedBy(holder: Connection) {
    val pid = holder.first("SELECT pg_backend_pid()")
    repeatUntil { server.sql("SELECT count(*) FROM pg_stat_activity WHERE $pid = ANY (pg_blocking_pids(pid))") shouldBe listOf("1") }
}

class TransactionTest : FunSpec({
    withPostgres("a start in the caller's transaction") {
        test("runs only after the commit, and may be awaited before it") {
            service {
                val awf = open(quick())
                val end = pool.transaction { tx ->
                    awf.start("quick", NO_INPUTS, tx.start("a").label("customer", "c7")).toFuture().also {
                        awf.hasLookedAgain()
                        listOf(awf.find("a").isPresent, it.isDone, ran.isNotEmpty()) shouldBe List(3) { false }
                    }
                }
                end.soon().run { status() to labels() } shouldBe (RunStatus.COMPLETED to mapOf("customer" to "c7"))
                ran shouldBe listOf("quick")
            }
        }

        test("leaves nothing after a rollback, which its Run tells, and the id is free again") {
            service {
                val awf = open(quick())
                val run = pool.transaction { tx -> awf.start("quick", mapOf("who" to "first"), tx.start("a")).also { tx.rollback() } }
                shouldThrow<AwfException> { run.await() }.message shouldContain "rolled back"
                (shouldThrow<Exception> { run.ended() }.cause as AwfException).code() shouldBe "USER.RUN.NOT_FOUND"
                listOf("runs", "events", "inputs").map(::count) shouldBe listOf(0, 0, 0)
                awf.start("quick", mapOf("who" to "second"), StartOptions.id("a")).completes()
                ran shouldBe listOf("second")
            }
        }

        test("cannot be cancelled before the commit, and says so") {
            service {
                val awf = open(waiting())
                val run = pool.transaction { tx ->
                    awf.start("waiting", NO_INPUTS, tx.start("a")).also { shouldThrow<AwfException> { it.cancel() }.hint() shouldContain "roll" }
                }
                run.apply { cancel() }.ended().status() shouldBe RunStatus.CANCELLED
            }
        }

        test("goes on elsewhere if its instance is closed before the commit") {
            service {
                val awf = open(quick())
                val run = pool.transaction { tx -> awf.start("quick", NO_INPUTS, tx.start("a")).also { awf.close() } }
                shouldThrow<AwfException> { run.await() }.message shouldContain "closed before"
                open(quick()).attach("a").completes()
            }
        }

        test("of a workflow that was not registered does not hold up the instance's lease") {
            service {
                val awf = open(waiting())
                fun expiry() = server.sql("SELECT expires_at FROM $schema.leases")
                pool.transaction { tx ->
                    awf.start(quick(), NO_INPUTS, tx.start("a")).also {
                        val before = expiry()
                        repeatUntil { expiry() shouldNotBe before }
                    }
                }.completes()
            }
        }

        test("gives the same run for the same id, and can be signalled at once") {
            service {
                val awf = open(waiting())
                val ends = pool.transaction { tx ->
                    val runs = List(2) { awf.start("waiting", NO_INPUTS, tx.start("a")) }
                    runs.map { it.admission() } shouldBe listOf(Run.Admission.STARTED, Run.Admission.EXISTING)
                    awf.signal("a", "go", "early", tx.signal())
                    runs.map { it.toFuture() }
                }
                ends.map { it.soon().result().get() } shouldBe listOf("early", "early")
                count("runs") shouldBe 1
            }
        }

        context("waits for another transaction with its id") {
            withData(mapOf("which commits" to Run.Admission.EXISTING, "which rolls back" to Run.Admission.STARTED)) { admission ->
                service {
                    val awf = open(quick())
                    val second = pool.transaction { tx ->
                        awf.start("quick", NO_INPUTS, tx.start("a"))
                        inBackground { pool.transaction { awf.start("quick", NO_INPUTS, it.start("a")) } }.also {
                            awaitBlockedBy(tx)
                            if (admission == Run.Admission.STARTED) tx.rollback()
                        }
                    }
                    second.soon().apply { completes() }.admission() shouldBe admission
                    ran shouldBe listOf("quick")
                }
            }
        }

        test("that is refused leaves the transaction usable, with its other work") {
            service {
                val awf = open(quick())
                awf.start("quick", NO_INPUTS, StartOptions.id("ended")).completes()
                pool.transaction { tx ->
                    val kept = awf.start("quick", mapOf("who" to "kept"), tx.start("kept"))
                    shouldThrow<AwfException> { awf.start("quick", mapOf("who" to "other"), tx.start("kept")) }.code() shouldBe "USER.RUN.CONFLICT"
                    shouldThrow<AwfException> { awf.signal("ended", "go", "", tx.signal()) }.message shouldContain "has ended"
                    shouldThrow<AwfException> { awf.signal("none", "go", "", tx.signal()) }.code() shouldBe "USER.RUN.NOT_FOUND"
                    kept
                }.completes()
                ran shouldBe listOf("quick", "kept")
            }
        }

        test("is told to try again if its snapshot is older than the run with its id") {
            service {
                val awf = open(quick())
                pool.transaction { tx ->
                    tx.takeSnapshot()
                    awf.start("quick", NO_INPUTS, StartOptions.id("a")).completes()
                    shouldThrow<AwfException> { awf.start("quick", NO_INPUTS, tx.start("a")) }.hint() shouldBe "run the transaction again"
                    awf.start("quick", mapOf("who" to "b"), tx.start("b"))
                }.completes()
                ran shouldBe listOf("quick", "b")
            }
        }

        test("queues behind the holder of its key, also one that its snapshot lacks") {
            service {
                val awf = open(waiting(OnConflict.QUEUE))
                val next = pool.transaction { tx ->
                    tx.takeSnapshot()
                    awf.start("waiting", NO_INPUTS, StartOptions.id("holder"))
                    awf.start("waiting", NO_INPUTS, tx.start("next")).also { awf.signal("next", "go", "", tx.signal()) }
                }
                awf.hasLookedAgain()
                awf.info("next").status() shouldBe RunStatus.QUEUED
                awf.signal("holder", "go", "")
                next.completes()
            }
        }

        test("is skipped for the holder of its key, which may be of the same transaction") {
            service {
                val awf = open(waiting(OnConflict.SKIP))
                pool.transaction { tx -> listOf("a", "b").map { awf.start("waiting", NO_INPUTS, tx.start(it)) } }
                    .map { it.id() to it.admission() } shouldBe listOf("a" to Run.Admission.STARTED, "a" to Run.Admission.SKIPPED)
                count("runs") shouldBe 1
            }
        }

        test("replaces the holder of its key only if it is committed") {
            service {
                val awf = open(waiting(OnConflict.REPLACE))
                val holder = awf.start("waiting", NO_INPUTS).also { awf.reaches(it.id(), RunStatus.WAITING) }
                pool.transaction { tx -> awf.start("waiting", NO_INPUTS, tx.start("a")).also { tx.rollback() } }
                awf.hasLookedAgain()
                awf.info(holder.id()).status() shouldBe RunStatus.WAITING
                val next = pool.transaction { awf.start("waiting", NO_INPUTS, it.start("a")) }
                holder.ended().status() shouldBe RunStatus.CANCELLED
                awf.signal("a", "go", "")
                next.completes()
            }
        }

        context("cannot decide about a key's holder by an old snapshot") {
            withData(OnConflict.SKIP, OnConflict.REPLACE) { onConflict ->
                service {
                    val awf = open(waiting(onConflict))
                    pool.transaction { tx ->
                        tx.takeSnapshot()
                        awf.start("waiting", NO_INPUTS)
                        shouldThrow<AwfException> { awf.start("waiting", NO_INPUTS, tx.start("a")) }.hint() shouldContain "READ COMMITTED"
                        tx.first("SELECT 'usable'") shouldBe "usable"
                    }
                    count("runs") shouldBe 1
                }
            }
        }

        test("has its secret input, which is not stored, though another replica sees it first") {
            service {
                val flow = define("w") {
                    val pin = input("pin", String::class.java).secret()
                    start(action("use") { ran += it.get(pin) }).then(success("done"))
                }
                val single = newPool { maximumPoolSize = 1 }
                val (awf, other) = listOf(single, pool).map { open(flow, source = it) }
                val end = single.transaction { tx ->
                    awf.start(flow, mapOf("pin" to "hunter2"), tx.start("a")).toFuture().also {
                        tx.commit()
                        repeatUntil { other.info("a").blockedReason().get() shouldContain "pin" }
                    }
                }
                end.soon().status() to ran shouldBe (RunStatus.COMPLETED to listOf("hunter2"))
                val stored = listOf("runs", "events", "inputs").flatMap { server.sql("SELECT t::text FROM $schema.$it t") }
                stored.joinToString() shouldNotContain "hunter2"
            }
        }

        test("needs no second connection, so four callers can hold all of a pool of four") {
            service {
                val awf = open(waiting())
                val all = CyclicBarrier(4)
                List(4) { n ->
                    inBackground {
                        pool.transaction { tx ->
                            all.await()
                            val run = awf.start(quick("new$n"), NO_INPUTS, tx.start("new$n"))
                            val signalled = awf.start("waiting", NO_INPUTS, tx.start("r$n")).also { awf.signal(it.id(), "go", "", tx.signal()) }
                            all.await()
                            listOf(run, signalled)
                        }
                    }
                }.flatMap { it.soon() }.forEach { it.completes() }
            }
        }

        test("may be a rerun") {
            service {
                val awf = open(quick())
                val id = awf.start("quick", NO_INPUTS).completes().id()
                pool.transaction { tx -> awf.rerun(id, Rerun.all(), NO_INPUTS, tx.start("dropped")).also { tx.rollback() } }
                pool.transaction { awf.rerun(id, Rerun.all(), NO_INPUTS, it.start("again")) }.completes()
                count("runs") to ran shouldBe (2 to listOf("quick", "quick"))
            }
        }
    }

    withPostgres("a signal in the caller's transaction") {
        test("arrives with the commit, and not at all after a rollback") {
            service {
                val awf = open(waiting())
                val run = awf.start("waiting", NO_INPUTS).also { awf.reaches(it.id(), RunStatus.WAITING) }
                pool.transaction { tx -> awf.signal(run.id(), "go", "dropped", tx.signal("s")).also { tx.rollback() } }
                pool.transaction { tx ->
                    List(2) { awf.signal(run.id(), "go", "sent $it", tx.signal("s")) } shouldBe listOf(true, false)
                    awf.hasLookedAgain()
                    awf.info(run.id()).status() shouldBe RunStatus.WAITING
                }
                run.completes().result().get() shouldBe "sent 0"
            }
        }

        test("is not missed by a run that comes to its wait meanwhile") {
            service {
                val awf = open()
                val flow = define("w") { start(action("a") { replicas.permits.acquire() }).then(signal("go", String::class.java)).then(success("done")) }
                val run = awf.start(flow)
                repeatUntil { replicas.permits.queueLength shouldBe 1 }
                pool.transaction { tx ->
                    awf.signal(run.id(), "go", "", tx.signal())
                    replicas.permits.release()
                    awaitBlockedBy(tx)
                }
                run.completes()
            }
        }

        test("is dropped as a repeat of one that its snapshot lacks") {
            service {
                val awf = open(waiting())
                val id = awf.start("waiting", NO_INPUTS).id().also { awf.reaches(it, RunStatus.WAITING) }
                repeatUntil { count("runs WHERE owner IS NULL") shouldBe 1 }
                pool.transaction { tx ->
                    tx.takeSnapshot()
                    awf.signal(id, "other", "", SignalOptions.id("s")) shouldBe true
                    awf.signal(id, "other", "", tx.signal("s")) shouldBe false
                }
                count("signals") shouldBe 1
            }
        }
    }

    withPostgres("a connection is refused") {
        fun Awf.refusals(connection: Connection, flow: Workflow): List<AwfException> {
            val id = start(flow).id()
            return listOf(
                shouldThrow<AwfException> { start(flow, NO_INPUTS, connection.start("a")) },
                shouldThrow<AwfException> { signal(id, "go", "", connection.signal()) },
            ).also { history(0).map { it.id() } shouldBe listOf(id) }
        }

        test("in auto-commit mode") {
            service { pool.connection.use { open().refusals(it, waiting()) }.forEach { it.message shouldContain "auto-commit" } }
        }

        test("if it is one to another database, whose transaction stays usable") {
            service {
                newPool(server.url().replace("/postgres?", "/template1?")).transaction { tx ->
                    open().refusals(tx, waiting()).forEach { it.message shouldContain "another database" }
                    tx.first("SELECT 'usable'") shouldBe "usable"
                }
            }
        }

        test("where runs are in SQLite") {
            service { pool.transaction { replicas.open().refusals(it, waiting()) }.forEach { it.message shouldContain "PostgreSQL" } }
        }

        test("where runs are on Temporal") {
            service { pool.transaction { tx -> inProgram { awf.refusals(tx, waiting()).forEach { it.message shouldContain "PostgreSQL" } } } }
        }
    }
})
