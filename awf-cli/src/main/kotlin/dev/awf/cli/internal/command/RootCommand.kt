package dev.awf.cli.internal.command

import com.github.ajalt.clikt.core.PrintHelpMessage
import com.github.ajalt.clikt.core.PrintMessage
import com.github.ajalt.clikt.core.context
import com.github.ajalt.clikt.core.subcommands
import com.github.ajalt.clikt.parameters.options.eagerOption
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.terminal.Format
import dev.awf.internal.base.value.AwfVersion

/** Declaring a command's options takes milliseconds, so only the one that [first] names is built, if it names one. */
internal class RootCommand(override val cli: Cli, first: String?) :
    AwfCommand("awf", "Runs workflows of shell commands, AI agents and HTTP calls, and resumes them after a crash.") {
    init {
        context { readArgumentFile = null }
        eagerOption("--version", help = "Show the version and exit") { throw PrintMessage(versionLine()) }
        subcommands(command(first)?.let(::listOf) ?: COMMANDS.mapNotNull(::command))
    }

    override fun aliases() = mapOf("ls" to listOf("list"), "wf" to listOf("workflow"), "plugins" to listOf("plugin"))

    fun knows(command: String) = command in registeredSubcommandNames() || command in aliases()

    override fun CommandContext.execute() = throw PrintHelpMessage(currentContext)
}

private val COMMANDS = (
    "init run validate test list status logs diff history usage eval cancel resume resume-list rerun respond " +
        "signal serve worker export schema triggers mcp lsp auth skill diagram describe steps workflow plugin config " +
        "error completion version"
    ).split(" ")

@Suppress("CyclomaticComplexMethod") // A table. As a map of lambdas it would load a class for each command.
private fun command(name: String?): AwfCommand? = when (name) {
    "run" -> RunCommand()
    "validate" -> ValidateCommand()
    "test" -> TestCommand()
    "list" -> ListCommand().subcommands(ListPromptsCommand())
    "status" -> StatusCommand()
    "history" -> HistoryCommand().subcommands(PruneCommand())
    "usage" -> UsageCommand()
    "eval" -> EvalCommand()
    "logs" -> LogsCommand()
    "diff" -> DiffCommand()
    "cancel" -> CancelCommand()
    "resume" -> ResumeCommand()
    "resume-list" -> ResumeListCommand()
    "rerun" -> RerunCommand()
    "respond" -> RespondCommand()
    "signal" -> SignalCommand()
    "serve" -> ServeCommand()
    "triggers" -> TriggersCommand()
    "worker" -> WorkerCommand()
    "mcp" -> McpCommand()
    "lsp" -> LspCommand()
    "skill" -> skillCommand()
    "export" -> ExportCommand()
    "schema" -> SchemaCommand()
    "auth" -> AuthCommand()
    "init" -> InitCommand()
    "diagram" -> DiagramCommand()
    "describe" -> DescribeCommand()
    "steps" -> StepsCommand()
    "workflow" -> WorkflowCommand()
    "plugin" -> PluginCommand()
    "config" -> ConfigCommand()
    "error" -> ErrorCommand()
    "completion" -> CompletionCommand()
    "__complete" -> CompleteCommand()
    "version" -> VersionCommand()
    else -> null
}

private fun versionLine() = "awf version ${AwfVersion.CURRENT}"

private class VersionCommand : AwfCommand("version", "Show the version") {
    override val needsConfig get() = false

    override fun CommandContext.execute() = when (console.format) {
        Format.JSON -> console.json(mapOf("version" to AwfVersion.CURRENT))
        else -> console.out(versionLine())
    }
}
