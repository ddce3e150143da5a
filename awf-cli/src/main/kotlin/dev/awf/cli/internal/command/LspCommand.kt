package dev.awf.cli.internal.command

import com.github.ajalt.clikt.parameters.options.flag
import com.github.ajalt.clikt.parameters.options.option
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.lsp.WorkflowServer
import dev.awf.cli.internal.terminal.Exit
import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.tooling.editor.Editor

internal class LspCommand : AwfCommand("lsp", "Serve an editor as a language server, over stdio") {
    @Suppress("unused") // Some editors add it to every server's command.
    private val stdio by option("--stdio", hidden = true).flag()

    override val needsConfig get() = false

    override fun CommandContext.execute() {
        streams.reserveStdout()
        val server = WorkflowServer { Editor(Editor.Host(dirs, KamlParser, storage, options().classPath, it)) }
        cli.onSignal(server::stop)
        val code = server.serve(streams.input, streams.out)
        if (code != 0) throw Exit(code)
    }
}
