package dev.awf.cli.internal.render

import dev.awf.cli.internal.terminal.Color
import dev.awf.cli.internal.terminal.Console
import dev.awf.cli.internal.terminal.Format
import dev.awf.cli.internal.terminal.withCommands
import dev.awf.internal.base.concurrent.Threads
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Durations
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.history.VisitPaths
import dev.awf.internal.runtime.events.BufferedListener
import dev.awf.internal.runtime.events.ItemEvent
import dev.awf.internal.runtime.request.StopSignal
import dev.awf.internal.spi.Status
import java.time.Duration
import java.time.Instant

/** When a step's own output is printed. */
internal enum class OutputMode { SILENT, STREAMING, BUFFERED }

/** Prints a run as it goes, one plain line for each thing that happens. With `live`, what is running shows below them. */
internal class Progress(
    private val console: Console,
    requested: OutputMode,
    private val shows: (path: String) -> Boolean = { true },
    live: Boolean = false,
    private var withId: Boolean = true,
) : AutoCloseable {
    private val view = if (live && console.display.showsProgress) LiveView(console) else null
    private val display = console.display
    private val mode = if (display.showsProgress) requested else OutputMode.SILENT
    private val started = HashMap<String, Instant>()
    private val outputs = HashMap<String, StepOutput>()
    private val maps = HashMap<String, ItemTally>()
    private val itemLabels = HashMap<String, String>()

    /** Off where the command stops at a wait, since it then lists them all. */
    var showsWaits = true

    /** Whether a map's item has ended without success. */
    @Volatile
    var sawFailedItem = false
        private set

    fun feed(stop: StopSignal) = BufferedListener(::onEvents, mode != OutputMode.SILENT, stop)

    /** Holds the progress back while the user is being asked something, once it has caught up. */
    fun <T> exclusively(dialog: () -> T): T {
        Threads.pause(CATCH_UP_MILLIS)
        return synchronized(this) { if (view == null) dialog() else view.hidden(dialog) }
    }

    override fun close() {
        view?.close()
    }

    @Synchronized
    private fun onEvents(events: List<Event>) {
        for (event in events.filter { it.path.isEmpty() || shows(it.path) }) {
            view?.accept(event)
            print(event)
        }
        view?.draw()
        console.flush()
    }

    private fun print(event: Event) {
        val text = event.data.text("text")
        when (event.kind) {
            Event.Kind.RUN_STARTED, Event.Kind.RUN_RESUMED -> showId(event.data.text("run_id"))

            Event.Kind.STEP_STARTED -> stepStarted(event)

            Event.Kind.STEP_RETRYING -> retrying(event)

            Event.Kind.STEP_COMPLETED, Event.Kind.STEP_FAILED -> stepEnded(event)

            Event.Kind.LIVE_OUTPUT ->
                outputs.getOrPut(event.path) { StepOutput(console, mode) }.add(event.data.text("stream"), text)

            Event.Kind.MESSAGE -> if (display.showsProgress) console.out(text) else detail(text)

            Event.Kind.WARNING -> console.warn(text)

            Event.Kind.DETAIL -> detail(text)

            Event.Kind.WAIT_STARTED -> if (showsWaits) waitChanged("…", event.path, waitOf(event).describe())

            Event.Kind.SIGNAL_RECEIVED -> waitChanged("→", event.path, describeSignal(event))

            else -> printItem(event)
        }
    }

    private fun printItem(event: Event) {
        when (event.kind) {
            Event.Kind.ROUNDS -> if (event.countsItems()) {
                maps[event.path] = ItemTally(event)
                itemLabels += event.itemsUnderway()
            }

            Event.Kind.ITEM_STARTED -> {
                maps.getOrPut(VisitPaths.parent(event.path)) { ItemTally(event) }
                itemLabels[event.path] = ItemEvent(event).label()
                stepStarted(event)
            }

            Event.Kind.ITEM_COMPLETED, Event.Kind.ITEM_FAILED -> itemEnded(event)

            else -> Unit
        }
    }

    private fun itemEnded(event: Event) {
        val end = ItemEvent(event)
        if (end.status() != Status.COMPLETED) sawFailedItem = true
        maps[VisitPaths.parent(event.path)]?.add(end.status())
        val name = "${event.path} ${itemLabels.remove(event.path).orEmpty()}".trimEnd()
        val time = console.painted("(${since(started.remove(event.path), event)})", Color.DIM)
        when (end.status()) {
            Status.COMPLETED -> {
                val done = name + if (end.branch().isEmpty()) "" else " → ${oneLine(end.branch())}"
                if (view == null) say("${console.painted("✓", Color.GREEN)} $done $time") else detail("✓ $done")
            }

            Status.CANCELLED -> say("${console.painted("-", Color.DIM)} $name cancelled $time")

            Status.FAILED -> {
                say("${console.painted("✗", Color.RED)} $name failed $time")
                sayWhy(end.error())
                if (display.hints && end.hint().isNotEmpty()) sayWhy("Hint: ${withCommands(end.hint())}")
            }
        }
    }

    private fun since(start: Instant?, end: Event) =
        start?.let { Durations.format(Duration.between(it, end.at)) } ?: "resumed"

    private fun sayWhy(message: String) = message.lines().filter { it.isNotBlank() }.takeLast(SHOWN_LINES)
        .forEach { say(console.painted("    $it", Color.DIM)) }

    /** A map that fails says so itself. */
    private fun mapEnded(end: Event) {
        val tally = maps.remove(end.path)?.takeIf { it.failed > 0 && end.kind == Event.Kind.STEP_COMPLETED } ?: return
        console.warn("${end.path} has succeeded, but ${tally.failed} of its ${counted(tally.total, "item")} failed")
    }

    private fun waitChanged(mark: String, path: String, what: String) =
        say("${console.painted(mark, Color.YELLOW)} $path $what")

    /** Prints the run's id, once. A run that is queued, or that another process has, may send no event with it. */
    @Synchronized
    fun showId(id: String) {
        if (!withId) return
        withId = false
        if (display.format == Format.QUIET) console.out(id) else say("Workflow ID: $id")
    }

    private fun stepStarted(event: Event) {
        started[event.path] = event.at
        if (display.verbose) say(console.painted("▶ ${event.path}", Color.DIM))
    }

    private fun retrying(event: Event) {
        maps.remove(event.path)
        outputs.remove(event.path)?.end()
        val wait = Durations.format(Duration.ofMillis(event.data.whole("wait_ms")))
        val reason = Secrets.show(event.data.text("error")).lineSequence().first()
        val mark = console.painted("↻", Color.YELLOW)
        say("$mark ${event.path}: attempt ${event.data.whole("attempt")} in $wait ($reason)")
    }

    private fun stepEnded(event: Event) {
        outputs.remove(event.path)?.end()
        val time = since(started.remove(event.path), event)
        if (event.path in maps) mapEnded(event)
        // A bar stands for the rounds or items that went well.
        val isInBar = view != null && event.kind == Event.Kind.STEP_COMPLETED && '[' in event.path &&
            !VisitPaths.isInCleanup(event.path)
        if (isInBar) return detail("✓ ${event.path} ($time)")
        val line = when (val status = Status.of(event.data.text("status"))) {
            Status.COMPLETED -> "${console.painted("✓", Color.GREEN)} ${event.path}"
            Status.CANCELLED -> "${console.painted("-", Color.DIM)} ${event.path} ${status.label()}"
            Status.FAILED -> "${console.painted("✗", Color.RED)} ${event.path} failed, ${reason(event.data)}"
        }
        say("$line ${console.painted("($time)", Color.DIM)}")
        // A failure that no route takes is told in full at the end. One that is handled would otherwise stay a riddle.
        if (event.data.has("error") && event.data.text("route") != "unhandled" && mode == OutputMode.SILENT) {
            val message = Secrets.show(event.data.child("error").text("message"))
            sayWhy(message.substringAfter(": ").replace(EXIT_CODE, ""))
        }
    }

    private fun reason(end: Doc): String = when (val code = end.child("error").text("code")) {
        ErrorCode.COMMAND_FAILED.id() -> "exit code ${end.child("error").whole("exit_code")}"
        else -> code
    }

    private fun say(line: String) {
        if (display.showsProgress) console.out(line)
    }

    private fun detail(text: String) {
        if (display.verbose) console.err(text, Color.DIM)
    }

    private companion object {
        const val SHOWN_LINES = 5
        const val CATCH_UP_MILLIS = 40L
        val EXIT_CODE by lazy { Regex("^exit code \\d+:? ?") }
    }
}
