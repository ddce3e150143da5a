package dev.awf.cli.internal.command

import com.github.ajalt.clikt.parameters.groups.provideDelegate
import com.github.ajalt.clikt.parameters.options.default
import com.github.ajalt.clikt.parameters.options.flag
import com.github.ajalt.clikt.parameters.options.multiple
import com.github.ajalt.clikt.parameters.options.option
import com.github.ajalt.clikt.parameters.types.choice
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.context.givenInputs
import dev.awf.cli.internal.prompt.TerminalApprovalPrompt
import dev.awf.cli.internal.prompt.TerminalChatPrompt
import dev.awf.cli.internal.prompt.TerminalInputPrompt
import dev.awf.cli.internal.render.OutputMode
import dev.awf.cli.internal.render.Progress
import dev.awf.cli.internal.render.Reports
import dev.awf.cli.internal.render.WaitReport
import dev.awf.cli.internal.render.describe
import dev.awf.cli.internal.terminal.Color
import dev.awf.cli.internal.terminal.ErrorReport
import dev.awf.cli.internal.terminal.Exit
import dev.awf.cli.internal.terminal.Format
import dev.awf.cli.internal.terminal.failAfterReport
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.value.Durations
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.runtime.ActiveRun
import dev.awf.internal.runtime.request.RunRequest
import dev.awf.internal.steps.agent.ChatPrompt

/** What `run`, `resume` and `rerun` share: their inputs, their progress and their ending. */
internal abstract class RunningCommand(name: String, summary: String) : RunsCommand(name, summary) {
    private val inputs by option("-i", "--input", metavar = "KEY=VALUE", help = "An input; repeatable").multiple()
    private val inputFiles by option("--input-file", metavar = "FILE", help = "A JSON or YAML map of inputs").multiple()
    private val output by option("-o", "--output", help = "When to show what steps print (default: silent)")
        .choice(OutputMode.entries.associateBy { it.name.lowercase() })
        .default(OutputMode.SILENT)

    protected val noWait by option("--no-wait", help = "Exit 75 once the run is waiting or queued").flag()
    private val tracing by TraceOptions()
    private val recording by RecordingOptions()

    /** Whether the user is being asked what to do next, when a signal is their way of saying "stop". */
    @Volatile
    protected var isPaused = false

    /** False spares the end of a run the search of its events for such items. */
    protected var mayHaveFailedItems = false

    /** Whether a flag gives the run something that another process could not. */
    protected val needsThisProcess get() = inputs.isNotEmpty() || inputFiles.isNotEmpty() || recording.areGiven

    override fun prepare(context: CommandContext) {
        super.prepare(context)
        context.tracing = tracing.flags()
        recording.applyTo(context)
    }

    protected fun CommandContext.request(): RunRequest {
        val request = service.request(givenInputs(inputFiles, inputs, dirs)).traceparent(callerSpan)
            .waiting(if (noWait) RunRequest.Waiting.NOT_AT_ALL else RunRequest.Waiting.IN_FOREGROUND)
        cli.onSignal { request.stop().stop(if (isPaused) ErrorCode.INPUT_CANCELLED.exitCode() else it) }
        return request.asker(if (streams.isTerminal(0)) TerminalInputPrompt(this, request.stop()) else null)
    }

    /** Shows the events of the run that [act] waits for, of which only the visits that [shows] holds for. */
    protected fun <T> CommandContext.watch(
        request: RunRequest,
        shows: (String) -> Boolean = { true },
        continued: Boolean = false,
        stored: Boolean = true,
        act: (Progress) -> T,
    ): T = Progress(console, output, shows, canRedraw, withId = stored).use { progress ->
        progress.showsWaits = !noWait
        if (streams.isTerminal(0) && !noWait) {
            request.approvalPrompt(TerminalApprovalPrompt(this, request.stop(), progress::exclusively))
        }
        progress.feed(request.stop()).use { feed ->
            request.listener(feed)
            request.provide(ChatPrompt::class.java, TerminalChatPrompt(this, progress))
            recording.applyTo(request, dirs, continued)
            act(progress)
        }.also { mayHaveFailedItems = mayHaveFailedItems || continued || progress.sawFailedItem }
    }

    /** Goes on with a stored run, and gives it as it has stopped; null if [act] gives none. */
    protected fun CommandContext.follow(run: RunRecord, act: (RunRequest) -> ActiveRun?): RunRecord? {
        val request = request().loader(loaderOf(run))
        return watch(request, continued = true) { progress -> act(request)?.also { progress.showId(run.id) }?.await() }
    }

    protected fun CommandContext.conclude(ended: RunRecord) {
        if (console.format == Format.JSON) Reports.print(this, ended)
        printSpend(ended)
        recording.warnOfUnusedLines(this, ended)
        if (!ended.status.hasEnded()) {
            WaitReport(this, ended).print()
            throw Exit(WAITING)
        }
        if (console.display.showsProgress) {
            val color = if (ended.status == RunStatus.COMPLETED) Color.GREEN else Color.RED
            val outcome = console.painted("Workflow ${ended.status.label()}", color)
            console.out("$outcome after ${Durations.format(ended.duration())}")
        }
        if (console.format == Format.TEXT) ended.end?.result?.let { console.out(it.removeSuffix("\n")) }
        val redo = redoHint(ended)
        ErrorReport.of(ended, suggested.resume(ended))?.let {
            console.failAfterReport(it.copy(hints = it.hints + redo))
        }
        redo.forEach { console.err("Hint: $it") }
    }

    private fun CommandContext.redoHint(ended: RunRecord): List<String> {
        val isShown = mayHaveFailedItems && console.display.hints && console.format == Format.TEXT
        return if (isShown) listOfNotNull(howToRedoItems(ended)) else emptyList()
    }

    /** Null if the run has no items to redo. */
    protected fun CommandContext.howToRedoItems(ended: RunRecord): String? {
        if (!service.hasFailedItems(ended, loaderOf(ended))) return null
        return "redo the items that did not succeed with: ${suggested.redoItems(ended)}"
    }

    protected fun CommandContext.printSpend(run: RunRecord) {
        val spent = run.details.spent
        if (console.display.showsProgress && !spent.isNone) console.out("Agents used ${spent.describe()}")
    }

    private companion object {
        /** `EX_TEMPFAIL`: try again later. */
        const val WAITING = 75
    }
}
