package dev.awf.cli.faults

import dev.awf.cli.Postgres
import dev.awf.cli.Project
import dev.awf.cli.Served
import dev.awf.cli.and
import dev.awf.cli.arguments
import dev.awf.cli.capture
import dev.awf.cli.cli
import dev.awf.cli.unmet
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.JsonReader
import io.kotest.core.spec.style.FunSpec
import io.kotest.core.test.Enabled
import io.kotest.matchers.collections.shouldContainInOrder
import io.kotest.matchers.ints.shouldBeGreaterThanOrEqual
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldEndWith
import java.io.File
import java.io.RandomAccessFile

private val KEPT = File("src/test/resources/stores")

/** Where `stores/make` has made each of them. */
private val ROOT = File("/tmp/awf-old-store")

/** The stores that have no run of a workflow, since they are older than what it uses. */
private val WITHOUT_TABLES = setOf("first-release")
private val WITHOUT_WAITS = WITHOUT_TABLES + "tables-and-triggers"
private val WITHOUT_MAPS = WITHOUT_WAITS + "format-2"

/** A folder of SQLite's files, or a dump of PostgreSQL. */
private class KeptStore(val name: String, private val postgres: Lazy<Postgres>) {
    private val dump = KEPT.resolve("$name/dump.sql")
    val isSqlite = !dump.exists()

    fun canOpen(): Enabled {
        val inPlace = if (ROOT.canonicalFile == ROOT) Enabled.enabled else unmet("a /tmp that is not a link")
        return if (isSqlite) inPlace else inPlace and Postgres.installed()
    }

    /** The store exactly as it was kept, in its project. Builds on one machine take turns. */
    fun reopen(use: Project.() -> Unit) = RandomAccessFile("$ROOT.lock", "rw").use { turn ->
        turn.channel.lock()
        ROOT.deleteRecursively()
        try {
            Project(ROOT.apply { mkdir() }.toPath()).also(::restore).use()
        } finally {
            ROOT.deleteRecursively()
        }
    }

    private fun restore(project: Project) {
        KEPT.resolve("workflows").copyRecursively(project.dir.resolve(".awf/workflows").toFile())
        if (isSqlite) {
            KEPT.resolve("$name/storage").copyRecursively(project.store.toFile())
        } else {
            postgres.value.sql("DROP SCHEMA IF EXISTS awf CASCADE")
            postgres.value.load(dump.toPath())
            project.env["AWF_STORAGE"] = postgres.value.dsn
        }
    }

    /** The time up to which the one schedule has dealt with its ticks. */
    fun settled(project: Project): String = when {
        isSqlite -> sql(project.store.resolve("triggers.db"), "SELECT settled FROM schedules").single()
        else -> postgres.value.sql("SELECT settled FROM awf.schedules")
    }
}

private fun Project.idOf(status: String, workflow: String = "mixed") = awf("history", "-w", workflow, "-s", status, "-f", "quiet").exits(0).out.trim()

private fun Project.status(id: String) = awf("status", id, "-f", "json").json

/** Every later version has to pass this with the stores as they are. A new format adds a store. */
@Suppress("LoopWithTooManyJumpStatements") // Each jump leaves out the tests that an older store has nothing for.
class OldStoresTest : FunSpec({
    val postgres = lazy { Postgres() }
    afterSpec { if (postgres.isInitialized()) postgres.value.close() }

    for (name in KEPT.list().orEmpty().filter { KEPT.resolve("$it/key.txt").exists() }.sorted()) {
        val kept = KeptStore(name, postgres)
        val canOpen by lazy(kept::canOpen)

        test("every run of $name is shown").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                val ids = awf("history", "-f", "quiet").exits(0).out.trim().lines()
                ids.size shouldBeGreaterThanOrEqual 4
                for (id in ids) listOf("status", "logs").forEach { awf(it, id).exits(0) }
            }
        }

        test("the runs and keys of $name are read, and its runs go on from where they stopped").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                val finished = idOf("completed")
                awf("logs", finished, "--step", "first").out shouldBe "pin ***\n"
                awf("logs", finished, "--step", "long").out shouldEndWith "3999\n4000\n"
                awf("auth", "key", "list").exits(0).says("old", "admin")
                file("mended")
                for (command in listOf(
                    listOf("resume", idOf("failed")),
                    listOf("resume", idOf("interrupted")),
                    listOf("respond", idOf("waiting"), "approve"),
                )) {
                    file("log")
                    awf(*command.toTypedArray(), "-q", "-i", "pin=4471").exits(0).out shouldBe "true 18893\n"
                    log shouldBe listOf("trouble")
                }
                if (kept.isSqlite) integrity() shouldBe "ok"
            }
        }

        test("a completed run of $name is run again from a state, with its secret and its large output").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                file("mended")
                awf("rerun", idOf("completed"), "--from", "each", "-q", "-i", "pin=4471").exits(0).out shouldEndWith "true 18893\n"
                log.filter { it == "first" || it == "long" } shouldBe emptyList()
            }
        }

        test("the waiting run of $name shows its question as a wait, and the killed one is taken over").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                status(idOf("waiting")).children("waits").map { it.text("kind") to it.text("path") } shouldBe listOf("approval" to "each[1]/both/right/gate")
                listOf("failed", "interrupted").forEach { status(idOf(it)).children("waits") shouldBe emptyList() }
                if (!kept.isSqlite) return@reopen
                file("mended")
                val killed = idOf("interrupted")
                service(store).use { it.wake(it.runs().require(killed), it.request(mapOf("pin" to "4471"))).end().get() }.end?.result shouldBe "true 18893"
                log shouldBe listOf("trouble")
            }
        }

        if (name in WITHOUT_TABLES) continue
        test("the table, session, key and schedule of $name are in force").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                awf("run", "note", "-q", "-i", "text=new").exits(0).out shouldBe "1 old [1,\"é\"] true;2 new [1,\"é\"] true;\n"

                awf("usage", "--by", "workflow,provider").exits(0).out.lines()[1].split(Regex(" +")) shouldBe "talk claude 1 100 20 $0.0004 0".split(" ")
                cli("claude", "resume").awf("run", "talk").exits(0)
                arguments("claude.1") shouldContainInOrder listOf("--resume", Doc.of(JsonReader.read(capture("claude", "ok").lines()[0])).text("session_id"))

                file(".awf/config.yaml", "auth: {api_keys: {}}")
                val key = "X-API-Key" to KEPT.resolve("$name/key.txt").readText().trim()
                val ticked = idOf("waiting", "tick")
                val before = kept.settled(this)
                Served(this).use { server ->
                    server.call("GET /api/executions/$ticked").has(401)
                    server.call("GET /api/executions/$ticked", null, key).has(200).body.has("scheduled_at") shouldBe true
                    // The old run still holds its schedule, so the next tick is dropped.
                    repeat(100) { if (kept.settled(this) == before) Thread.sleep(50) }
                    server.call("GET /api/executions?workflow=tick", null, key).body.children("executions").size shouldBe 1
                }
                awf("respond", ticked, "approve").exits(0)
            }
        }

        if (name in WITHOUT_WAITS) continue
        test("the sleeping run of $name has its timer, label and key, and is undone when cancelled").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                status("sleeper").children("waits").map { it.text("kind") to it.text("until") } shouldBe listOf("timer" to "2999-01-01T00:00:00.000Z")
                awf("history", "--label", "stop=sleep", "-f", "quiet").out.trim() shouldBe "sleeper"
                awf("run", "timed", "-i", "stop=sleep", "--no-wait").exits(75).says("sleeper")
                file("mended")
                awf("cancel", "sleeper").exits(0)
                log shouldBe listOf("unbook seat-b", "unbook seat-a", "release cancelled")
            }
        }

        test("the listening run of $name has its signal, that signal's id and its pinned definition").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                awf("signal", "--key", "timed-listen", "ci", "--data", """{"build": 42}""", "--id", "first").exits(0)
                awf("signal", "listener", "go").exits(0)
                file(".awf/workflows/timed.yaml", "broken")
                awf("resume", "listener", "--pinned", "-q").exits(0).out shouldBe "41\n"
                log shouldBe listOf("release completed")
            }
        }

        test("the run of $name that was killed in its clean-up finishes that").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                file("mended")
                awf("resume", "undoing")
                log shouldBe listOf("unbook seat-a", "release failed")
                status("undoing").text("status") shouldBe "failed"
            }
        }

        if (name in WITHOUT_MAPS) continue
        test("the run of $name killed in a map goes on with its signals, and then the one queued behind it").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                file("mended")
                status("queued").text("status") shouldBe "queued"
                status("mapping").children("waits") shouldBe emptyList()
                awf("signal", "mapping", "go", "--id", "1", "-f", "json").json.text("status") shouldBe "duplicate"
                awf("resume", "mapping", "-q").exits(0).out shouldBe "a1;b2;c3;\n"
                log shouldBe listOf("check b", "book c", "check c")
                (4..6).forEach { awf("signal", "queued", "go", "--data", """{"seat": $it}""").exits(0) }
                awf("resume", "queued", "-q").exits(0).out shouldBe "a4;b5;c6;\n"
            }
        }

        test("the items of that map of $name are undone when it is cancelled").config(enabledOrReasonIf = { canOpen }) {
            kept.reopen {
                awf("cancel", "mapping").exits(0)
                log shouldBe listOf("unbook b2", "unbook a1")
            }
        }
    }
})
