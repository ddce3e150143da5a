package dev.awf.cli.internal.command

import com.github.ajalt.clikt.parameters.groups.OptionGroup
import com.github.ajalt.clikt.parameters.options.option
import dev.awf.cli.internal.context.CommandContext
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.language.project.Directories
import dev.awf.internal.runtime.request.RunRequest
import dev.awf.internal.steps.agent.CallRecording

/** The flags that record agents' calls, or answer them from a recording. */
internal class RecordingOptions : OptionGroup("Agents") {
    private val record by option("--record", metavar = "FILE", help = "Write each agent call to this file")
    private val replay by option("--replay", metavar = "FILE", help = "Answer agent calls from this recording")

    private var opened: CallRecording? = null

    val areGiven get() = record != null || replay != null

    fun applyTo(context: CommandContext) {
        if (areGiven) context.refuseOnTemporal("--record and --replay")
        // The command that continues the run would otherwise reach a real provider, or record nothing.
        record?.let { context.repeatInHints("--record", it) }
        replay?.let { context.repeatInHints("--replay", it) }
    }

    /** A run that is [continued] adds to its recording. An old one is emptied only once the run has been accepted. */
    fun applyTo(request: RunRequest, dirs: Directories, continued: Boolean) {
        if (!areGiven) return
        val recording = CallRecording.of(replay?.let(dirs::path), record?.let(dirs::path))
        recording.open(true)
        opened = recording
        request.provide(CallRecording::class.java, recording).onAccepted { recording.open(continued) }
    }

    /** A run that is waiting or cancelled may yet be continued, and use them. */
    fun warnOfUnusedLines(context: CommandContext, run: RunRecord) {
        if (run.status != RunStatus.COMPLETED && run.status != RunStatus.FAILED) return
        val warning = opened?.unusedLines(context.runs.journal, run.id).orEmpty()
        if (warning.isNotEmpty()) context.console.warn("$replay: $warning")
    }
}
