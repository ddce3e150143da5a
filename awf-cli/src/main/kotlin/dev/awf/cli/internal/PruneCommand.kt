package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.options.convert
import com.github.ajalt.clikt.parameters.options.option
import com.github.ajalt.clikt.parameters.options.required
import java.time.Duration
import java.time.Instant

internal class PruneCommand : RunsCommand("prune", "Delete old runs and their output, unless they are still going") {
    private val age by option("--older-than", metavar = "AGE", help = "Since their last activity, such as 12h or 30d")
        .convert { text ->
            val (count, unit) = Regex("(\\d{1,9})([smhd])").matchEntire(text)?.destructured
                ?: fail("'$text' is not a whole number and s, m, h or d")
            if (unit == "d") Duration.ofDays(count.toLong()) else Duration.parse("PT$text")
        }
        .required()

    override fun Session.execute() {
        val deleted = runs.journal.prune(Instant.now() - age)
        when (console.format) {
            Format.JSON -> console.json(mapOf("deleted" to deleted))
            Format.QUIET -> console.out("$deleted")
            Format.TEXT -> console.out("Deleted $deleted run${if (deleted == 1) "" else "s"}.")
        }
    }
}
