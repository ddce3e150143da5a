package dev.awf.cli.internal

import com.github.ajalt.clikt.core.PrintHelpMessage
import com.github.ajalt.clikt.core.PrintMessage
import com.github.ajalt.clikt.core.context
import com.github.ajalt.clikt.core.subcommands
import com.github.ajalt.clikt.parameters.options.eagerOption

internal class RootCommand(override val cli: Cli) :
    AwfCommand("awf", "Runs workflows of shell commands, AI agents and HTTP calls, and resumes them after a crash.") {
    init {
        context { readArgumentFile = null }
        eagerOption("--version", help = "Show the version and exit") { throw PrintMessage("awf version ${version()}") }
        subcommands(
            RunCommand(),
            ValidateCommand(),
            ListCommand().subcommands(ListPromptsCommand()),
            StatusCommand(),
            HistoryCommand(),
            CancelCommand(),
            ResumeCommand(),
            ResumeListCommand(),
            VersionCommand(),
        )
    }

    override fun aliases() = mapOf("ls" to listOf("list"))

    override fun Session.execute() = throw PrintHelpMessage(currentContext)
}

private fun version(): String = RootCommand::class.java.`package`.implementationVersion ?: "unknown"

private class VersionCommand : AwfCommand("version", "Show the version") {
    override fun Session.execute() = when (console.format) {
        Format.JSON -> console.json(mapOf("version" to version()))
        else -> console.out("awf version ${version()}")
    }
}
