package dev.awf.internal.fuzz

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.File
import kotlin.time.Duration.Companion.days

/** For how long to fuzz each target. Without it, the corpus is replayed, and Jazzer runs just enough to show that it can. */
private val SECONDS: Int? = Integer.getInteger("awf.fuzz")

class FuzzTest : FunSpec({
    /** An input that fails is kept under `target/fuzz`. */
    fun jazzer(target: Target, limit: String) {
        val corpus = tempdir().apply { target.corpus.forEachIndexed { index, text -> resolve("$index").writeText(text) } }
        val findings = File("target/fuzz/${target.name.lowercase()}").apply { mkdirs() }
        val process = ProcessBuilder(
            "${System.getProperty(
                "java.home",
            )}/bin/java",
            "-Xmx2g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dawf.target=$target", "-cp", System.getProperty("java.class.path"),
            "com.code_intelligence.jazzer.Jazzer", "--target_class=${Entry::class.java.name}", "--instrumentation_includes=dev.awf.**",
            "--custom_hook_includes=dev.awf.**", "--reproducer_path=$findings", "-artifact_prefix=$findings/",
            "-seed=${Integer.getInteger("awf.seed", 1)}", "-max_len=2048", "-timeout=30", "-rss_limit_mb=0", limit, "$corpus",
        ).redirectErrorStream(true).start()
        val said = process.inputReader().readLines().filterNot { it.startsWith("#") || it.startsWith("INFO") || it.startsWith("\"") }.joinToString("\n")
        withClue(said) { process.waitFor() shouldBe 0 }
        said shouldContain "Done "
        println("$target: ${said.lines().first { it.startsWith("Done ") }}")
    }

    for (target in Target.entries.filter { it.name == System.getProperty("awf.target", it.name) }) {
        test("$target takes its corpus, and each beginning of it") {
            target.corpus.forEach { text -> withClue(text) { (0..text.length).forEach { target.accept(text.take(it).encodeToByteArray().decodeToString()) } } }
        }

        if (SECONDS != null || target == Target.TEMPLATE) {
            test("Jazzer finds nothing in $target").config(timeout = 1.days) { jazzer(target, SECONDS?.let { "-max_total_time=$it" } ?: "-runs=2000") }
        }
    }
})
