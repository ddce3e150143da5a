package dev.awf.cli.faults

import dev.awf.cli.Project
import dev.awf.cli.Served
import dev.awf.cli.project
import dev.awf.internal.base.concurrent.Threads
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.journal.history.History
import dev.awf.internal.journal.sqlite.SqliteJournal
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeIn
import io.kotest.matchers.collections.shouldContain
import io.kotest.matchers.shouldBe
import java.io.IOException
import java.util.concurrent.TimeUnit
import java.util.concurrent.locks.LockSupport
import kotlin.io.path.createDirectories
import kotlin.io.path.deleteExisting
import kotlin.random.Random
import kotlin.time.Duration
import kotlin.time.Duration.Companion.days
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlin.time.TimeSource
import kotlin.time.measureTimedValue

private const val KILLED = 137

/** Picks moments by a run's progress rather than by the clock, so that they fall within it on any machine. */
private class Killer(private val project: Project, private val random: Random) {
    private val log = project.dir.resolve("log").toFile()
    var kills = 0

    /** How long AWF last took to get to work. */
    var startUp = 1.seconds

    init {
        // A killed JVM leaves the native libraries that it has unpacked.
        project.env["JAVA_TOOL_OPTIONS"] = "-Djava.io.tmpdir=${project.home.resolve("tmp").createDirectories()}"
    }

    /** Kills it late in its start, when it opens the store and takes runs over. */
    fun early(process: Process) = process.waitFor((startUp * random.nextDouble(0.6, 1.0)).inWholeMicroseconds, TimeUnit.MICROSECONDS).let { kill(process) }

    /** Kills it some steps from now, unless it ends first, and gives the time until the first of them. */
    fun atWork(process: Process, maxLogBytes: Int): Duration? {
        val (began, from) = TimeSource.Monotonic.markNow() to log.length()
        val target = from + random.nextInt(1, maxLogBytes)
        var first: Duration? = null
        while (process.isAlive && log.length() < target && began.elapsedNow() < 2.minutes) {
            Thread.sleep(2)
            if (log.length() > from) first = first ?: began.elapsedNow()
        }
        LockSupport.parkNanos(random.nextLong(10_000_000))
        kill(process)
        return first
    }

    private fun kill(process: Process) {
        val sign = project.file("killed")
        process.toHandle().destroyForcibly()
        if (process.waitFor() == KILLED) kills++
        Thread.sleep(30) // For the steps in flight to see it, and hang.
        sign.deleteExisting()
    }
}

/** The command that takes a run on from where it is, as its user would find it. Each time, all of its signals are sent again. */
@Suppress("ReturnCount") // One for each place that a run can be in.
private fun Project.nextCommand(witness: Witness, plot: Plot): Array<String> {
    val run = witness.runOf(plot) ?: return arrayOf("run", plot.name, "--no-wait")
    repeat(plot.expected.signals) {
        plot.noteSignal(it, awf("signal", run.id, Plot.SIGNAL, "--data", "$it", "--id", "$it", "-f", "json").exits(0).json.text("status"))
    }
    if (run.status == RunStatus.WAITING) {
        val question = witness.questions(run).firstOrNull()
        return if (question == null) arrayOf("resume", run.id, "--pinned") else arrayOf("respond", run.id, "approve", "--prompt", question)
    }
    withClue("a run that is ${run.status}") { awf("resume-list", "-f", "json").jsonList.map { it.text("workflow_id") } shouldContain run.id }
    return arrayOf("resume", run.id)
}

class KillTest : FunSpec({
    test("the command is killed at random moments").config(timeout = 1.days) {
        val (project, random) = project() to Random(SEED)
        val killer = Killer(project, Random(SEED))
        Witness(project, random).use { witness ->
            while (killer.kills < ROUNDS - ROUNDS * 3 / 10) {
                val process = project.spawn(*project.nextCommand(witness, witness.open.firstOrNull() ?: witness.newPlot("key")), "-q")
                if (random.nextInt(4) == 0) killer.early(process) else killer.atWork(process, 60)?.let { killer.startUp = it }
                withClue(process.inputReader().use { it.readText() }) { process.exitValue() shouldBeIn listOf(0, 75, KILLED) }
                witness.inspect()
            }
            while (witness.open.isNotEmpty()) {
                project.awf(*project.nextCommand(witness, witness.open.first())).run { withClue(err) { code shouldBeIn listOf(0, 75) } }
                witness.inspect()
            }
            println("The command, seed $SEED: ${killer.kills} kills, ${witness.verdict()}")
        }
    }

    test("the server is killed at random moments").config(timeout = 1.days) {
        val (project, random) = project() to Random(SEED)
        val killer = Killer(project, Random(SEED))
        var givenUp = 0

        fun Served.tendAll(plots: List<Plot>) {
            // The server leaves a run to its user after three takeovers in which no step finished.
            for (run in call("GET /api/executions?status=interrupted").has(200).body.children("executions")) {
                project.fruitlessTakeovers(run.text("execution_id")) shouldBe 3
                Client(this).resume(run.text("execution_id"))
                givenUp++
            }
            Client(this).finish(plots)
        }

        Witness(project, random).use { witness ->
            while (killer.kills < ROUNDS * 3 / 10) {
                while (witness.open.size < 3) witness.newPlot("key${random.nextInt(2)}")
                if (killer.kills > 0 && random.nextInt(5) == 0) {
                    killer.early(project.spawn("serve", "--port", "0", "-q"))
                } else {
                    val (server, time) = measureTimedValue { Served(project) }
                    killer.startUp = time
                    server.use {
                        val killing = Threads.start("killer") { killer.atWork(server.process, 400) }
                        try {
                            server.tendAll(witness.open)
                            server.crash()
                        } catch (e: IOException) {
                            check(server.process.waitFor(10, TimeUnit.SECONDS)) { "the server is up, but a request failed: $e" }
                        }
                        killing.join()
                    }
                }
                witness.inspect()
            }
            Served(project).use { it.tendAll(witness.open) }
            println("The server, seed $SEED: ${killer.kills} kills, ${witness.verdict()}, $givenUp resumed by hand")
        }
    }
})

private fun Project.fruitlessTakeovers(id: String) = SqliteJournal(store).use { History.read(it, id).fruitlessTakeovers() }
