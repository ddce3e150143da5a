package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.groups.provideDelegate
import com.github.ajalt.clikt.parameters.options.default
import com.github.ajalt.clikt.parameters.options.multiple
import com.github.ajalt.clikt.parameters.options.option
import com.github.ajalt.clikt.parameters.types.choice
import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.error.CodedException
import dev.awf.internal.error.ErrorCode
import dev.awf.internal.journal.Carrier
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.project.Config
import dev.awf.internal.project.Prompts
import dev.awf.internal.run.Execution
import dev.awf.internal.run.GivenInputs
import dev.awf.internal.run.Launch
import dev.awf.internal.value.Durations

/** What `run` and `resume` share: their inputs, their progress and their ending. */
internal abstract class RunningCommand(name: String, summary: String) : AwfCommand(name, summary) {
    private val inputs by option("-i", "--input", metavar = "KEY=VALUE", help = "An input; repeatable").multiple()
    private val inputFiles by option("--input-file", metavar = "FILE", help = "A JSON or YAML map of inputs").multiple()
    private val output by option("-o", "--output", help = "When to show what steps print (default: silent)")
        .choice(OutputMode.entries.associateBy { it.name.lowercase() })
        .default(OutputMode.SILENT)

    protected val tracing by TraceOptions()

    protected fun Session.follow(claim: (Launch) -> Execution) {
        val launch = Launch(Carrier.CLI).inputs(givenInputs()).traceparent(places.environment["TRACEPARENT"].orEmpty())
        cli.onSignal(launch.stop()::stop)
        val progress = Progress(console, output)
        if (streams.isTerminal(0)) launch.attendant(Approvals(this, launch.stop(), progress::exclusively))
        val ended = progress.feed(launch.stop()).use { claim(launch.listener(it)).run() }
        if (console.format == Format.JSON) Reports.print(this, ended)
        if (ended.status == RunStatus.WAITING) throw Exit(WAITING).also { Reports.printQuestions(this, ended) }
        if (console.display.showsProgress) {
            val color = if (ended.status == RunStatus.COMPLETED) Color.GREEN else Color.RED
            val outcome = console.painted("Workflow ${ended.status.label()}", color)
            console.out("$outcome after ${Durations.format(ended.duration())}")
        }
        if (console.format == Format.TEXT) ended.end?.result?.let { console.out(it.removeSuffix("\n")) }
        ErrorReport.of(ended)?.let { throw Exit(console.fail(it, ownReport = true)) }
    }

    private fun Session.givenInputs(): GivenInputs {
        val explicit = LinkedHashMap<String, Any>()
        inputFiles.forEach { explicit += Config.inputFile(places, it, KamlParser) }
        for ((index, flag) in inputs.withIndex()) {
            val key = flag.substringBefore('=', missingDelimiterValue = "").trim()
            if (key.isEmpty()) {
                // The flag is not quoted back: it may be a secret whose name was forgotten.
                val message = "--input number ${index + 1} is not of the form KEY=VALUE"
                throw CodedException(ErrorCode.INVALID_FORMAT, message, "write it as --input name=value")
            }
            explicit[key] = Prompts(places).expand(flag.substringAfter('=').trim())
        }
        return GivenInputs(config.inputs, explicit)
    }

    private companion object {
        /** `EX_TEMPFAIL`: try again later. */
        const val WAITING = 75
    }
}
