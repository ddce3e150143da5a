package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.options.convert
import com.github.ajalt.clikt.parameters.options.option
import com.github.ajalt.clikt.parameters.options.required
import java.time.Instant

internal class PruneCommand : RunsCommand("prune", "Delete old runs and their output, unless they are still going") {
    private val age by option("--older-than", metavar = "AGE", help = "Since their last activity, such as 12h or 30d")
        .convert { text ->
            // A bare number would be seconds, and delete nearly everything for somebody who meant days.
            spanOf(text)?.takeIf { text.last().isLetter() }
                ?: fail("'$text' is not a time with a unit, such as 30d, 12h or 1h30m")
        }
        .required()

    override fun Session.execute() {
        val deleted = runs.journal.prune(Instant.now() - age)
        console.done(mapOf("deleted" to deleted), "$deleted", "Deleted $deleted run${if (deleted == 1) "" else "s"}.")
    }
}
