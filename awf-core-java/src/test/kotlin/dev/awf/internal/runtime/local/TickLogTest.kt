package dev.awf.internal.runtime.local

import dev.awf.internal.harness.onEachStore
import dev.awf.internal.journal.Journal
import dev.awf.internal.runtime.Tick
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.time.Instant

private const val KEY = "schedule"

private fun minute(number: Long) = Instant.ofEpochSecond(60 * number)

/** Two processes that have both seen a schedule at minute 0. */
private class Schedulers(open: () -> Journal) : AutoCloseable {
    private val journals = List(2) { open() }
    val logs = journals.map { it.sideStores().get(TickLog::class.java, ::TickLog) }.onEach { it.see(KEY, minute(0)) }
    val started = mutableListOf<Tick>()

    /** What [deciding] and [starting] do happens while this replica is paused there. */
    fun offer(replica: Int, behind: String? = "", at: Long = 1, deciding: () -> Unit = {}, starting: () -> Unit = {}) =
        logs[replica].settle(KEY, minute(at), true, minute(at), { behind.also { deciding() } }) {
            starting()
            started += it
        }

    val runs get() = started.distinct().size

    override fun close() = journals.forEach(Journal::close)
}

class TickLogTest : FunSpec({
    onEachStore { newStore ->
        fun replicas(test: Schedulers.() -> Unit) = Schedulers(newStore()).use(test)

        test("a tick that one replica has fired or skipped is settled for all") {
            replicas {
                offer(0, behind = "earlier")
                offer(1)
                logs[1].of(started.single().runId) shouldBe Tick(started.single().runId, KEY, minute(1), true, "earlier")
                logs[0].skip(KEY, minute(5))
                offer(1, at = 5)
                started.size shouldBe 1
                logs[1].see(KEY, minute(9)) shouldBe minute(5)
            }
        }

        test("a replica that is killed before it starts the run leaves that to another, whatever that would decide") {
            replicas {
                shouldThrow<IllegalStateException> { offer(0, starting = { error("killed") }) }
                offer(1, behind = null)
                runs shouldBe 1
            }
        }

        test("a replica that is paused holds up no other, and then starts no other run") {
            replicas {
                offer(0, at = 1, starting = { offer(1, at = 1) })
                runs shouldBe 1
                offer(0, at = 2, deciding = { offer(1, at = 2) })
                runs shouldBe 2
                offer(0, at = 3, deciding = { offer(1, behind = null, at = 3) })
                runs shouldBe 2
            }
        }

        test("a sweep forgets the old ticks that have no run") {
            replicas {
                (1L..3).forEach { offer(0, at = it) }
                logs[1].sweep(minute(3)) { it == started[1].runId }
                started.map { logs[0].of(it.runId) != null } shouldBe listOf(false, true, true)
            }
        }
    }
})
