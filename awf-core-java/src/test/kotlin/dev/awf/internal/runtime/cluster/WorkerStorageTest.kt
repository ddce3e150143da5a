package dev.awf.internal.runtime.cluster

import dev.awf.internal.base.process.ProcessGroups
import dev.awf.internal.journal.Event
import dev.awf.internal.language.project.Directories
import dev.awf.internal.needs
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.time.Instant
import kotlin.io.path.createDirectories
import kotlin.io.path.exists
import kotlin.io.path.writeText

/** The cipher, the shared volume and a worker's own folder. */
class WorkerStorageTest : FunSpec({
    val cipher = PayloadCipher(key(1))

    context("a bad list of keys is refused") {
        withData("" to "is not set", "${key(1)},c2hvcnQ=" to "key 2 of", "not base64!" to "key 1 of") { (keys, why) ->
            refusal { PayloadCipher(keys) }.message shouldContain why
        }
    }

    test("after a rotation old data is still read, but not with other keys or once it is changed") {
        val encrypted = cipher.encrypt("plain".toByteArray())
        PayloadCipher("${key(2)}, ${key(1)}").decrypt(encrypted).decodeToString() shouldBe "plain"
        refusal { PayloadCipher(key(2)).decrypt(encrypted) }.message shouldContain "a key that is not in"
        refusal { cipher.decrypt(encrypted.copyOf(8)) }.message shouldContain "damaged"
        refusal { cipher.decrypt(encrypted.also { it[it.lastIndex]++ }) }.message shouldContain "damaged"
    }

    test("storing a value again repairs its damaged file") {
        val folder = tempdir().toPath()
        val volume = SharedVolume(folder, cipher, "default")
        val name = volume.put("value")
        folder.resolve("temporal/$name").writeText("damaged")
        refusal { volume.get(name) }.message shouldContain name
        volume.get(volume.put("value")) shouldBe "value"
    }

    test("output skips the half line of a killed writer, and is pruned by age") {
        val folder = tempdir().toPath()
        val volume = SharedVolume(folder, cipher, "default")
        val (writer, reader) = List(2) { volume.output("run", 0, "a") }
        writer.append(Event.warning("one"))
        folder.toFile().walk().single { it.isFile }.appendText("aGFsZ")
        reader.next().map { it.data.text("text") } shouldBe listOf("one")
        writer.append(Event.warning("two"))
        volume.prune(Instant.EPOCH)
        reader.next().map { it.data.text("text") } shouldBe listOf("two")
        volume.prune(Instant.now().plusSeconds(60))
        folder.resolve("temporal/output").toFile().list().orEmpty().toList().shouldBeEmpty()
    }

    test("a sweep ends the processes of a dead worker's attempts, and leaves a live worker alone").config(enabledOrReasonIf = { needs("setsid") }) {
        val home = tempdir().toPath()
        val dirs = Directories(home, mapOf("HOME" to "$home"))
        val (own, live) = List(2) { WorkerScratch(dirs) }
        val attempts = listOf(own.begin(true), live.begin(true))
        // This process's id with another start time is that of a dead worker.
        val dead = attempts.first().parent.resolveSibling("${ProcessHandle.current().pid()}-1-dead").resolve("attempt-1").createDirectories()
        val orphan = ProcessBuilder("setsid", "sleep", "60").apply { environment()[ProcessGroups.ATTEMPT_VARIABLE] = WorkerScratch.mark(dead) }.start()
        try {
            // The process has a group of its own only once setsid has started sleep.
            waitUntil { !orphan.info().command().orElse("setsid").endsWith("setsid") }
            WorkerScratch.noteGroup(dead, orphan.pid().toInt())
            own.sweep()
            waitUntil { !orphan.isAlive }
            (attempts + listOf(dead)).map { it.exists() } shouldBe listOf(true, true, false)
        } finally {
            orphan.destroyForcibly()
        }
    }
})
