package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.arguments.argument
import dev.awf.internal.journal.Carrier
import dev.awf.internal.run.GivenInputs
import dev.awf.internal.run.Launch
import dev.awf.internal.run.TraceTarget

internal class CancelCommand : RunsCommand("cancel", "Stop a run and end its processes") {
    private val id by argument(help = ID_HELP)

    override fun Session.execute() {
        val run = runs.find(id)
        val launch = Launch(Carrier.CLI).inputs(GivenInputs(config.inputs, emptyMap<String, Any>()))
        Progress(console, OutputMode.SILENT).feed(launch.stop()).use {
            runner(run, TraceTarget.Flags("", null, null)).cancel(run, launch.listener(it))
        }
        if (console.format != Format.TEXT) Reports.print(this, runs.find(run.id))
        if (console.display.showsProgress) console.out("Run ${run.id} is cancelled.")
    }
}
