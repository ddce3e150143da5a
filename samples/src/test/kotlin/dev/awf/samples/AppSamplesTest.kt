package dev.awf.samples

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.io.File
import kotlin.io.path.readLines

private fun start(main: String, dir: File) = ProcessBuilder("${System.getProperty("java.home")}/bin/java", "-cp", System.getProperty("java.class.path"), main)
    .directory(dir).redirectErrorStream(true).start()

class AppSamplesTest : FunSpec({
    test("the Java app, killed halfway, goes on with the invoice that it was at") {
        val dir = tempdir()
        val first = start("com.example.billing.Billing", dir)
        val lines = first.inputReader().lineSequence().iterator()
        val before = generateSequence(lines::next).first { "invoice 3" in it }
        first.toHandle().destroyForcibly()
        first.waitFor()
        val inFlight = lines.asSequence().lastOrNull() ?: before

        val after = start("com.example.billing.Billing", dir).inputReader().readLines()
        // The kill may also fall between two charges.
        (listOf(inFlight) + after).distinct().map { it.substringBefore(" with key") } shouldBe
            (inFlight.split(" ")[2].toInt()..6).map { "Charging invoice $it" } + "Charged 6 invoices"
    }

    test("the Kotlin app prints its events and its typed result, and nothing else") {
        start("com.example.words.WordsKt", tempdir()).inputReader().readLines() shouldBe listOf(
            "workflow.started",
            "step.started split",
            "step.completed split",
            "step.started stats",
            "step.completed stats",
            "workflow.completed",
            "Stats(words=6, longest=wherever)",
        )
    }
})
