package dev.awf.internal.runtime.trigger

import dev.awf.internal.journal.Journal
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.runtime.ASKS
import dev.awf.internal.runtime.ONE_STEP
import dev.awf.internal.runtime.TestProject
import dev.awf.internal.runtime.TestRuntime
import dev.awf.internal.runtime.blocks
import dev.awf.internal.runtime.local.TickLog
import dev.awf.internal.runtime.project
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContainExactlyInAnyOrder
import io.kotest.matchers.comparables.shouldBeGreaterThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.time.Clock
import java.time.Instant
import java.time.ZoneId
import java.time.ZoneOffset
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.atomic.AtomicBoolean
import java.util.concurrent.atomic.AtomicInteger
import kotlin.concurrent.thread
import kotlin.io.path.deleteExisting
import kotlin.io.path.exists

private const val BLOCKS = "blocked: {type: step, command: a, on_success: done}"

private fun at(time: String) = Instant.parse("2030-01-01T${time.padEnd(8, '0').replaceRange(5, 6, ":")}Z")

/** The first trigger stands on line 4. */
private fun TestProject.triggered(vararg triggers: String, states: String = ONE_STEP) =
    workflow(states, top = "inputs: [{name: n, type: integer, default: 1, validation: {max: 5}}]\ntriggers:" + triggers.joinToString("") { "\n  - $it" })

private class SetClock(private val read: () -> Instant) : Clock() {
    override fun instant(): Instant = read()

    override fun getZone(): ZoneId = ZoneOffset.UTC

    override fun withZone(zone: ZoneId) = this
}

/** What a server does for a project's schedules, but by a clock that the test sets. */
private class Clockwork(project: TestProject, start: String, takesOver: Boolean = false) : AutoCloseable {
    private var now = at(start)

    /** Lets the state of [BLOCKS] succeed. */
    val go = CompletableFuture<Unit>()
    val runtime = TestRuntime(project).apply { script("blocked", blocks(go)) }
    val engine = runtime.service
    val warnings = CopyOnWriteArrayList<String>()
    val ticks: TickLog get() = (engine.runs().journal as Journal).sideStores().get(TickLog::class.java, ::TickLog)
    val triggers = Triggers(engine, SetClock { now }, takesOver) { warnings += it }.apply { fireDue() }
    val runs get() = runtime.runs
    val statuses get() = runtime.statuses

    /** The minute that each run is for, with a `+` if it was caught up. */
    val fired get() = runs.mapNotNull(engine::tickOf).joinToString(" ") { "${it.scheduledAt}".substring(11, 16) + if (it.caughtUp) "+" else "" }

    fun pass(vararg times: String) = apply {
        for (time in times) {
            now = at(time)
            triggers.fireDue()
        }
    }

    fun reaches(expected: String) = runtime.reaches(expected)

    override fun close() = runtime.close()
}

class CronTest : FunSpec({
    test("a tick fires once, whatever the clock does and however often the server starts") {
        val project = project().triggered("{cron: '@hourly', overlap: allow, catch_up: true}")
        Clockwork(project, "00:30").use {
            it.pass("00:59:59").fired shouldBe ""
            it.pass("01:00", "01:00:01", "00:50", "01:00", "02:00:05").fired shouldBe "01:00 02:00"
        }
        Clockwork(project, "00:59").use {
            it.pass("01:00", "02:00", "03:00").fired shouldBe "01:00 02:00 03:00"
            it.warnings.single() shouldContain "the clock has been set back"
        }
    }

    test("missed ticks are dropped, or the latest is caught up once") {
        val project = project().triggered("{cron: '0 * * * *', overlap: allow}", "{cron: '30 * * * *', overlap: allow, catch_up: true}")
        Clockwork(project, "00:45").use { it.fired shouldBe "" }
        repeat(2) { Clockwork(project, "05:45").use { server -> server.fired shouldBe "05:30+" } }
        Clockwork(project, "05:50").use { it.pass("09:10", "09:30").fired shouldBe "05:30+ 08:30+ 09:30" }
    }

    test("a server that is a little late fires each tick, and one that has slept only the current one") {
        Clockwork(project().triggered("{cron: '@every 10s', overlap: allow}"), "00:00").use {
            it.pass("00:00:35").runs.size shouldBe 3
            it.pass("07:00").fired shouldBe "00:00 00:00 00:00 07:00"
        }
    }

    test("skip drops ticks while a run of that trigger, and of no other, is unfinished") {
        Clockwork(project().triggered("{cron: '0 * * * *'}", "{cron: '30 * * * *'}", states = ASKS), "00:45").use {
            it.pass("01:00").reaches("waiting")
            it.pass("01:30", "02:00", "02:30").fired shouldBe "01:00 01:30"
            it.runtime.respond(it.runs[0].id)
            it.reaches("completed waiting")
            it.pass("03:00", "03:30").fired shouldBe "01:00 01:30 03:00"
        }
    }

    test("queue keeps one run behind the unfinished one, across a restart, and lets other runs pass") {
        val project = project().triggered("{cron: '@hourly', overlap: queue}", states = ASKS)
        Clockwork(project, "00:30").use {
            it.pass("01:00", "02:00", "03:00").reaches("waiting queued")
            it.runtime.start()
            it.reaches("waiting queued waiting")
        }
        Clockwork(project, "03:30").use {
            it.engine.recover()
            it.runtime.finish()
            it.statuses shouldBe "waiting queued waiting waiting"
            project.open(OwnerKind.CLI) { respond(it.runs[0].id).stopped() }
            it.reaches("completed waiting waiting waiting")
            it.fired shouldBe "01:00 02:00"
        }
    }

    test("a run that is kept behind another can be cancelled, which makes room for the next") {
        Clockwork(project().triggered("{cron: '@hourly', overlap: queue}", states = ASKS), "00:30").use {
            it.pass("01:00", "02:00").reaches("waiting queued")
            it.runtime.cancel(it.runs[1].id)
            it.pass("03:00").reaches("waiting cancelled queued")
        }
    }

    test("a full queue drops the tick, with one warning") {
        Clockwork(project().triggered("{cron: '@hourly', overlap: allow}", states = BLOCKS), "00:30").use {
            it.engine.limit(1, 1)
            it.pass("01:00", "02:00", "03:00", "04:00").fired shouldBe "01:00 02:00"
            it.warnings.single() shouldContain "has dropped a tick: too many runs are queued"
        }
    }

    test("servers that race fire each tick once") {
        val project = project().triggered("{cron: '* * * * *', overlap: allow}", states = ASKS)
        val servers = List(3) { Clockwork(project, "00:00") }
        val minutes = (10..29).map { "00:$it" }
        for (minute in minutes) servers.map { thread { it.pass(minute) } }.forEach(Thread::join)
        servers[0].fired shouldBe minutes.joinToString(" ")
        servers.flatMap { it.warnings }.shouldBeEmpty()
        servers.forEach(Clockwork::close)
    }

    test("a server that starts leaves a slower one the ticks that it has yet to fire") {
        for (catchUp in listOf(false, true)) {
            val project = project().triggered("{cron: '@every 5s', overlap: allow, catch_up: $catchUp}")
            Clockwork(project, "00:00").use { slow ->
                Clockwork(project, "00:00:12").use { it.pass("00:00:15") }
                slow.pass("00:00:16").runs.map { slow.engine.tickOf(it)?.scheduledAt } shouldContainExactlyInAnyOrder
                    listOf("00:00:05", "00:00:10", "00:00:15").map(::at)
            }
        }
    }

    test("a crash between storing a run and settling its tick starts no second run") {
        val project = project().triggered("{cron: '@hourly', overlap: allow, catch_up: true}")
        Clockwork(project, "00:30").use { server ->
            shouldThrow<IllegalStateException> {
                server.ticks.settle(server.triggers.refresh().single().key, at("01:00"), false, at("01:00"), { "" }) { tick ->
                    server.runtime.run { start(request().trigger("cron").id(tick.runId)) }
                    error("the process dies")
                }
            }
        }
        Clockwork(project, "01:10").use { it.pass("02:00").fired shouldBe "01:00 02:00" }
    }

    test("a run that a stopped server has left is taken over, or else is warned of") {
        val project = project().triggered("{cron: '@hourly'}", states = BLOCKS)
        Clockwork(project, "00:30").use { it.pass("01:00") }
        Clockwork(project, "01:30").use {
            it.pass("02:00", "03:00").statuses shouldBe "interrupted"
            it.warnings.single() shouldContain "until the interrupted run ${it.runs[0].id} is resumed or cancelled"
        }
        Clockwork(project, "03:30", takesOver = true).use {
            it.pass("04:00").statuses shouldBe "running"
            it.go.complete(Unit)
            it.reaches("completed")
            it.pass("05:00").fired shouldBe "01:00 05:00"
        }
    }

    test("edits take effect, and an invalid workflow is warned of once") {
        val project = project()
        fun edit(n: Int) =
            project.triggered("{cron: '@hourly', overlap: allow, inputs: {n: $n}}", states = "a: {type: step, command: '{{.inputs.n}}', on_success: done}")
        Clockwork(edit(2), "00:30").use {
            for ((n, hour) in listOf(3 to "01:00", 9 to "02:00")) {
                edit(n)
                repeat(2) { _ -> it.triggers.refresh() }
                it.pass(hour).reaches("completed")
            }
            it.runtime.commands shouldBe listOf("3")
            it.warnings.single() shouldContain "the triggers of 'w' are skipped: .awf/workflows/w.yaml:4:"
        }
    }

    test("the ticks of pruned runs are forgotten") {
        Clockwork(project().triggered("{cron: '@hourly', overlap: allow}"), "00:30").use {
            val (gone, kept) = it.pass("01:00", "02:00").runs.map(RunRecord::id)
            it.ticks.sweep(at("03:00")) { id -> id == kept }
            listOf(gone, kept).map { id -> it.ticks.of(id) != null } shouldBe listOf(false, true)
        }
    }

    test("an Error in one round is told of, and the schedules go on") {
        val project = project().triggered("{cron: '@every 1s', overlap: allow}")
        val broken = AtomicBoolean(true)
        val readings = AtomicInteger()
        val clock = SetClock { if (broken.get()) throw StackOverflowError("too deep") else at("00:00").plusSeconds(readings.incrementAndGet().toLong()) }
        project.open {
            val warnings = CopyOnWriteArrayList<String>()
            val triggers = Triggers(service, clock, false) { warnings += it }.apply { start() }
            until { warnings.single() shouldContain "too deep" }
            until { triggers.trouble() shouldContain "too deep" }
            broken.set(false)
            until { runs.size shouldBeGreaterThan 1 }
            triggers.trouble() shouldBe ""
        }
    }

    test("only a schedule needs the file of ticks, and a damaged one is told of") {
        val project = project().triggered("{webhook: a, secret_env: HOME}")
        Clockwork(project, "00:30").close()
        project.home.resolve("store/triggers.db").exists() shouldBe false
        project.triggered("{cron: '@hourly'}").file("../home/store/triggers.db", "not a database, though it is long enough to be one")
        Clockwork(project, "00:30").use {
            it.pass("01:00").warnings.single() shouldContain "triggers.db is damaged"
            it.triggers.trouble() shouldContain "triggers.db is damaged"
        }
    }

    test("a tick whose workflow has gone since the last look is dropped") {
        val project = project().triggered("{cron: '@hourly'}")
        Clockwork(project, "00:30").use {
            project.dir.resolve(".awf/workflows/w.yaml").deleteExisting()
            it.pass("01:00").fired shouldBe ""
            it.warnings.single() shouldContain "has dropped a tick"
        }
    }

    test("a run that was started by hand holds up no schedule") {
        Clockwork(project().triggered("{cron: '@hourly'}", states = ASKS), "00:30").use {
            it.runtime.finish()
            it.pass("01:00").fired shouldBe "01:00"
        }
    }

    test("a server that takes over keeps a queued run behind the one that it was behind") {
        val project = project().triggered("{cron: '@hourly', overlap: queue}", states = BLOCKS)
        Clockwork(project, "00:30").use { it.pass("01:00", "02:00") }
        Clockwork(project, "02:30", takesOver = true).use {
            it.pass("03:00").statuses shouldBe "running queued"
            it.go.complete(Unit)
            it.reaches("completed completed")
        }
    }

    test("schedules fire with no storage too") {
        project().triggered("{cron: '@hourly'}").open(setUp = { inMemory() }) {
            var now = at("00:30")
            val triggers = Triggers(service, SetClock { now }, false) { error(it) }.apply { fireDue() }
            now = at("01:00")
            triggers.fireDue()
            service.tickOf(runs.single())?.scheduledAt shouldBe now
        }
    }

    test("no schedule fires after a stop") {
        Clockwork(project().triggered("{cron: '@hourly', overlap: allow}"), "00:30").use {
            it.pass("01:00").triggers.stop()
            it.pass("02:00").fired shouldBe "01:00"
            it.triggers.trouble() shouldBe ""
        }
    }

    test("a trigger lists its next ticks, and two that are alike fire apart") {
        val hourly = "{cron: '@hourly', overlap: allow}"
        Clockwork(project().triggered(hourly, hourly, "{webhook: a, secret_env: PATH}"), "00:30").use {
            val ticks = listOf("${at("01:00")}", "${at("02:00")}")
            it.triggers.refresh().map { each -> each.next(at("00:30"), 2) } shouldBe listOf(ticks, ticks, emptyList())
            it.pass("01:00").fired shouldBe "01:00 01:00"
        }
    }
})
