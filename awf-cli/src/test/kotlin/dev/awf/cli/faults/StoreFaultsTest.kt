package dev.awf.cli.faults

import dev.awf.cli.IS_ROOT
import dev.awf.cli.Project
import dev.awf.cli.Ran
import dev.awf.cli.Served
import dev.awf.cli.needs
import dev.awf.cli.project
import dev.awf.cli.unprivileged
import dev.awf.internal.base.value.Digests
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.core.test.Enabled
import io.kotest.datatest.withData
import io.kotest.matchers.comparables.shouldBeGreaterThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.io.File
import java.nio.file.Path
import java.sql.DriverManager
import java.util.HexFormat
import kotlin.io.path.deleteIfExists
import kotlin.io.path.readBytes
import kotlin.io.path.writeBytes
import kotlin.random.Random
import kotlin.time.Duration.Companion.days

private const val PAGE = 4096

/** A project whose store has a failed run, a waiting one, a table and a key. */
private fun Project.filled() = apply {
    File("src/test/resources/stores/workflows").copyRecursively(dir.resolve(".awf/workflows").toFile())
    awf("run", "note", "-i", "text=kept").exits(0)
    awf("auth", "key", "generate", "kept", "--role", "admin").exits(0)
    awf("run", "mixed", "-i", "stop=wait").exits(75)
    awf("run", "mixed", "-i", "stop=fail").exits(3)
    file("mended")
    file("log")
}

private fun Path.digest() = Digests.sha256(HexFormat.of().formatHex(readBytes()))

private fun Ran.refuses(vararg texts: String) = exits(4).says("Hint: ", *texts).apply { err shouldNotContain "internal error" }

class StoreFaultsTest : FunSpec({
    context("a database that AWF cannot use is named, and left as it is") {
        val project by lazy { project().filled() }
        val users = mapOf("awf.db" to "resume last", "tables.db" to "run note -i text=x", "auth.db" to "auth key generate x --role admin")
        val harms = mapOf<String, Pair<String, (Path) -> Unit>>(
            "from a newer version" to ("upgrade AWF" to { sql(it, "PRAGMA user_version = 99") }),
            "of another program" to ("not a database of AWF" to { it.deleteIfExists().run { sql(it, "CREATE TABLE theirs (a)") } }),
            "of another program, with a version" to
                ("not a database of AWF" to { it.deleteIfExists().run { sql(it, "CREATE TABLE theirs (a)") + sql(it, "PRAGMA user_version = 1") } }),
            "overwritten" to ("is damaged" to { it.writeBytes(Random(SEED).nextBytes(3 * PAGE)) }),
            "cut short" to ("is damaged" to { it.writeBytes(it.readBytes().copyOf(PAGE + 100)) }),
            "with its pages blanked" to ("is damaged" to { it.writeBytes(it.readBytes().apply { fill(0, PAGE) }) }),
        )
        withData(nameFn = { "${it.first} ${it.second}" }, users.keys.flatMap { name -> harms.keys.map { name to it } }) { (name, harm) ->
            val file = project.store.resolve(name)
            val sound = file.readBytes()
            try {
                val (message, inflict) = harms.getValue(harm)
                inflict(file)
                val before = file.digest()
                project.awf(*users.getValue(name).split(' ').toTypedArray()).refuses(name, message)
                file.digest() shouldBe before
                project.log shouldBe emptyList()
            } finally {
                file.writeBytes(sound)
            }
        }
    }

    test("an event of an unknown kind is reported as damage") {
        project().filled().run {
            DriverManager.getConnection("jdbc:sqlite:${store.resolve("awf.db")}").use {
                it.createStatement().execute("UPDATE events SET kind = 'step.stated' WHERE kind = 'step.started'")
            }
            awf("status", "last").refuses("is damaged", "step.stated")
        }
    }

    test("no stray bytes in the journal are taken for a bug").config(timeout = 1.days) {
        project().filled().run {
            val file = store.resolve("awf.db")
            val sound = file.readBytes()
            val used = sound.indices.filter { sound[it] != 0.toByte() }
            val waiting = awf("history", "-s", "waiting", "-f", "quiet").out.trim()
            val random = Random(SEED)
            val bugs = HashMap<String, String>()
            val refusals = (1..ROUNDS * 3).sumOf { round ->
                file.writeBytes(sound.copyOf().apply { repeat(8) { set(used.random(random), random.nextInt(128).toByte()) } })
                listOf("history", "status last", "logs last", "resume last", "respond $waiting approve").count { command ->
                    val ran = awf(*command.split(' ').toTypedArray(), "--log-level", "debug")
                    ran.err.lines().find { "internal error" in it }?.let { bug ->
                        bugs.putIfAbsent(ran.err.lines().find { "at dev.awf" in it } ?: bug, "round $round, awf $command: $bug")
                    }
                    ran.code == 4
                }
            }
            withClue(bugs.entries.joinToString("\n")) { bugs.size shouldBe 0 }
            refusals shouldBeGreaterThan 0
        }
    }

    test("a read-only store is refused before any step runs").config(enabledOrReasonIf = { if (IS_ROOT) needs("setpriv") else Enabled.enabled }) {
        project().filled().run {
            val awf = unprivileged()
            val before = store.resolve("awf.db").digest()
            for ((what, command) in listOf("-R $store" to "resume last", "$store/awf.db" to "run mixed", "$store/awf.lock" to "run mixed")) {
                sh("chmod a-w $what")
                withClue(what) { awf(command.split(' ')).refuses("SYSTEM.IO.PERMISSION_DENIED", "$store") }
                sh("chmod -R u+w $store")
            }
            store.resolve("awf.db").digest() shouldBe before
            log shouldBe emptyList()
            awf(listOf("resume", "last")).exits(0)
            log shouldBe listOf("trouble")
        }
    }

    // To a process, a limit on the size of its files is a full disk, and it can be set and lifted at any moment.
    context("a full disk").config(enabledOrReasonIf = { needs("prlimit") }) {
        withData("the journal" to "awf.db", "large output" to "runs/") { (what, file) ->
            val fill = "prlimit --pid \$PPID --fsize=" + if (what == "the journal") "0:" else "8000000:; seq 2000000"
            project().workflow(
                """
                a: {type: step, command: 'echo a >> log', on_success: b}
                b: {type: step, command: '[ -e freed ] || { $fill; }', on_success: c, on_failure: c}
                c: {type: step, command: 'echo c >> log', on_success: done}
                """,
            ).run {
                spawn("run", "w").run { inputReader().readText().let { Ran(waitFor(), "", it) } }.refuses(file, "free disk space")
                integrity() shouldBe "ok"
                store.resolve("runs").toFile().walk().filter { it.isFile }.toList() shouldBe emptyList()
                awf("status", "last", "-f", "quiet").out shouldBe "interrupted\n"
                file("freed")
                awf("resume", "last").exits(0)
                log shouldBe listOf("a", "c")
            }
        }

        test("at random moments stops the server's runs, and all goes on once there is room").config(timeout = 1.days) {
            val (project, random) = project() to Random(SEED)
            Witness(project, random).use { witness ->
                Served(project).use { server ->
                    val client = Client(server)
                    fun limit(bytes: String) = project.sh("prlimit --pid ${server.process.pid()} --fsize=$bytes:")

                    // A run that could not be woken rests for a while, so others are started until one takes a step.
                    fun awaitWork() {
                        val before = project.log.size
                        for (look in 1..200) {
                            if (look % 10 == 0) witness.newPlot()
                            witness.open.forEach { client.tend(it, resumes = true) }
                            if (project.log.size > before) return
                            Thread.sleep(20)
                        }
                        error("no run takes a step")
                    }
                    repeat(ROUNDS) { round ->
                        while (witness.open.size < 3) witness.newPlot("key${random.nextInt(6)}")
                        awaitWork()
                        Thread.sleep(random.nextLong(30))
                        limit("0")
                        if (round % 3 == 0) {
                            server.call("POST /api/workflows/w0/run", "{}").has(503).text shouldContain "free disk space"
                            server.call("GET /readyz").has(503)
                        }
                        limit("unlimited")
                        project.integrity() shouldBe "ok"
                        witness.follow()
                    }
                    client.finish(witness.open, resumes = true)
                    server.call("GET /readyz").has(200)
                }
                println("A full disk, seed $SEED: $ROUNDS times, ${witness.verdict()}")
            }
        }
    }
})
