package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.groups.OptionGroup
import com.github.ajalt.clikt.parameters.options.option
import dev.awf.internal.agent.Tape
import dev.awf.internal.project.Places
import dev.awf.internal.run.Driver
import dev.awf.internal.run.Launch

/** The flags that record agents' calls, or answer them from a recording. */
internal class TapeOptions : OptionGroup("Agents") {
    private val record by option("--record", metavar = "FILE", help = "Write each agent call to this file")
    private val replay by option("--replay", metavar = "FILE", help = "Answer agent calls from this recording")

    fun applyTo(session: Session) {
        if (record != null || replay != null) session.temporal?.refuse("--record and --replay")
        // The command that continues the run would otherwise reach a real provider, or record nothing.
        record?.let { session.repeatInHints("--record", it) }
        replay?.let { session.repeatInHints("--replay", it) }
    }

    /** A run that is [continued] adds to its recording. An old one is emptied only once the run has been accepted. */
    fun claim(launch: Launch, places: Places, continued: Boolean, claim: () -> Driver.Going): Driver.Going {
        if (record == null && replay == null) return claim()
        val tape = Tape.of(replay?.let(places::path), record?.let(places::path))
        tape.open(true)
        launch.provide(Tape::class.java, tape)
        return claim().also { tape.open(continued) }
    }
}
