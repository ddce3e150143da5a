package dev.awf.cli.internal.render

import com.github.ajalt.clikt.parameters.groups.provideDelegate
import com.github.ajalt.mordant.rendering.AnsiLevel
import com.github.ajalt.mordant.terminal.Terminal
import com.github.ajalt.mordant.widgets.ProgressBar
import dev.awf.cli.internal.terminal.Console
import dev.awf.cli.internal.terminal.Format
import dev.awf.internal.tooling.eval.EvalPlan
import dev.awf.internal.tooling.eval.EvalRunner
import dev.awf.internal.tooling.eval.TrialResult

/** Shows how far an eval is: as a bar if it is [live], and otherwise by a line for each tenth of its runs. */
internal class EvalProgress(private val console: Console, private val plan: EvalPlan, live: Boolean) :
    EvalRunner.Listener,
    Console.Overlay,
    AutoCloseable {
    private val screen = if (live && console.display.showsProgress) {
        Terminal(if (console.colorsOut) AnsiLevel.ANSI16 else AnsiLevel.NONE, interactive = true)
    } else {
        null
    }
    private var done = 0
    private var passed = 0
    private var isDrawn = false

    /** The id comes first, since it finds the runs even after a kill. */
    fun begin(): Unit = synchronized(console) {
        if (console.format == Format.QUIET) console.out(plan.id())
        if (console.display.showsProgress) console.out("Eval ID: ${plan.id()} (${counted(plan.runs(), "run")})")
        console.overlay = this
        draw()
    }

    override fun onResult(result: TrialResult): Unit = synchronized(console) {
        done++
        if (result.passed()) passed++
        val endsTenth = done * LINES / plan.runs() > (done - 1) * LINES / plan.runs()
        if (screen == null && endsTenth && console.display.showsProgress) console.out(counts())
        draw()
    }

    override fun onWarning(text: String): Unit = synchronized(console) {
        console.warn(text)
        draw()
    }

    private fun counts() = "$done/${plan.runs()} done, $passed passed"

    private fun draw() {
        if (screen != null) {
            val room = (screen.updateSize().width - counts().length - 2).coerceIn(1, BAR_WIDTH)
            val bar = screen.render(ProgressBar(done.toFloat() / plan.runs(), width = room, pendingChar = "─"))
            erase()
            console.canvas.write("$bar ${counts()}".toByteArray())
            isDrawn = true
        }
        console.flush()
    }

    override fun erase() {
        if (isDrawn) console.canvas.write("\r\u001b[K".toByteArray())
        isDrawn = false
    }

    override fun close(): Unit = synchronized(console) {
        erase()
        console.overlay = null
    }

    private companion object {
        const val LINES = 10
        const val BAR_WIDTH = 30
    }
}
