package dev.awf.cli.internal

import com.github.ajalt.clikt.parameters.arguments.argument

internal class RunCommand : RunningCommand("run", "Run a workflow") {
    private val workflow by argument(help = WORKFLOW_HELP)

    override fun Session.execute() {
        val loaded = loader.load(catalog.find(workflow))
        val valid = loaded.require()
        loaded.problems.forEach(console::warn)
        val runner = runner(null, tracing.flags())
        follow { runner.start(valid, it) }
    }
}

internal const val WORKFLOW_HELP = "A name, pack/name, or the path of a .yaml file"
