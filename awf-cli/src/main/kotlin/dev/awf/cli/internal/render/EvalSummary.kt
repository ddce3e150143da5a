package dev.awf.cli.internal.render

import com.github.ajalt.clikt.parameters.groups.provideDelegate
import dev.awf.cli.internal.terminal.Console
import dev.awf.cli.internal.terminal.ControlCharacters
import dev.awf.cli.internal.terminal.Format
import dev.awf.internal.base.value.Values
import dev.awf.internal.tooling.eval.EvalReport

/** Prints the outcome of an eval: a row for each variant, and then the runs that have not passed. */
internal class EvalSummary(private val console: Console, private val report: EvalReport) {
    private val history = "awf history --label eval=${report.plan.id()}"

    fun print() {
        when (console.format) {
            Format.JSON -> console.json(report.toData())
            Format.TEXT -> printText()
            Format.QUIET -> Unit
        }
        val waiting = report.failures.count { it.isLeftWaiting }
        if (waiting > 0) {
            console.warn("${counted(waiting, "run")} left waiting, and not passed; see $history --status waiting")
        }
        val unpriced = report.rows.sumOf { it.unpricedCalls }
        if (unpriced > 0) {
            val calls = counted(unpriced.toInt(), "call")
            console.warn("the cost leaves out $calls of unknown price; add the model to 'prices' in the configuration")
        }
    }

    private fun printText() {
        val names = report.rows.first().variant.shown.keys
        val columns = names.map { "inputs.$it" to it.uppercase() } +
            listOf("passed", "rate", "tokens", "cost").map { it to it.uppercase() } + ("median_ms" to "MEDIAN TIME")
        if (console.display.showsProgress) console.out("")
        Listing(report.rows.map(::cells), columns).print(console, "")
        if (report.failures.isNotEmpty()) console.out("\nNot passed:")
        for (failure in report.failures) {
            val parts = listOf(failure.trial.of.place(), failure.trial.variant.label(), failure.run?.id.orEmpty())
            console.out("  " + parts.filter { it.isNotEmpty() }.joinToString("  ", transform = ::oneLine))
            console.out(ControlCharacters.strip(failure.reason).prependIndent("    "))
        }
        if (console.display.showsProgress && console.display.hints) console.out("\nList the runs with: $history")
    }

    private fun cells(row: EvalReport.Row): Map<String, Any?> =
        row.variant.shown.entries.associate { "inputs.${it.key}" to oneLine(Values.text(it.value)) } + mapOf(
            "passed" to "${row.passed}/${row.runs}",
            "rate" to if (row.runs == 0) null else "${row.passed * PERCENT / row.runs}%",
            "tokens" to (if (row.spent.estimated) "about " else "") + row.spent.tokens(),
            "cost" to cost(row),
            "median_ms" to row.median?.toMillis(),
        )

    private fun cost(row: EvalReport.Row) = when {
        row.unpricedCalls == 0L -> row.spent.dollars()
        row.spent.costUsd.signum() == 0 -> "unknown"
        else -> "over ${row.spent.dollars()}"
    }

    private companion object {
        const val PERCENT = 100
    }
}
