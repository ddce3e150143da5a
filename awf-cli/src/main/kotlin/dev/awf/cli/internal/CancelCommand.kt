package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.arguments.argument
import dev.awf.internal.run.GivenInputs
import dev.awf.internal.run.StopSwitch

internal class CancelCommand : AwfCommand("cancel", "Stop a run and end its processes") {
    private val id by argument(help = ID_HELP)

    override fun Session.execute() {
        val run = runs.find(id)
        Progress(console, OutputMode.SILENT).feed(StopSwitch()).use {
            runner(run).cancel(run, GivenInputs(config.inputs, emptyMap<String, Any>()), it)
        }
        if (console.format != Format.TEXT) Reports.print(this, runs.find(run.id))
        if (console.display.showsProgress) console.out("Run ${run.id} is cancelled.")
    }
}
