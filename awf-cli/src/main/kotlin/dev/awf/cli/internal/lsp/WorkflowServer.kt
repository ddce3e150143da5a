package dev.awf.cli.internal.lsp

import com.google.gson.JsonObject
import com.google.gson.JsonPrimitive
import dev.awf.internal.base.value.AwfVersion
import dev.awf.internal.tooling.editor.Editor
import dev.awf.internal.tooling.editor.Permissions
import org.eclipse.lsp4j.CodeActionKind
import org.eclipse.lsp4j.CodeActionOptions
import org.eclipse.lsp4j.CompletionOptions
import org.eclipse.lsp4j.DidChangeConfigurationParams
import org.eclipse.lsp4j.DidChangeWatchedFilesParams
import org.eclipse.lsp4j.InitializeParams
import org.eclipse.lsp4j.InitializeResult
import org.eclipse.lsp4j.RenameOptions
import org.eclipse.lsp4j.ServerCapabilities
import org.eclipse.lsp4j.ServerInfo
import org.eclipse.lsp4j.TextDocumentSyncKind
import org.eclipse.lsp4j.TextDocumentSyncOptions
import org.eclipse.lsp4j.jsonrpc.Launcher
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode
import org.eclipse.lsp4j.services.LanguageClient
import org.eclipse.lsp4j.services.LanguageServer
import org.eclipse.lsp4j.services.TextDocumentService
import org.eclipse.lsp4j.services.WorkspaceService
import java.io.InputStream
import java.io.OutputStream
import java.util.concurrent.CompletableFuture
import java.util.concurrent.Executors

/** The language server's life: its start and its end. */
internal class WorkflowServer(editorOf: (warn: (String) -> Unit) -> Editor) : LanguageServer {
    private val session = Session(editorOf)
    private val documents = DocumentRequests(session)
    private val workspace = WorkspaceEvents(session)
    private val exitCode = CompletableFuture<Int>()

    @Volatile
    private var wasShutDown = false

    /** Serves until the client says `exit` or closes the input, and gives the exit code. */
    fun serve(input: InputStream, output: OutputStream): Int {
        val reader = Executors.newSingleThreadExecutor { Thread(it, "awf-lsp-input").apply { isDaemon = true } }
        val launcher = Launcher.Builder<LanguageClient>()
            .setLocalService(this)
            .setRemoteInterface(LanguageClient::class.java)
            .setInput(input)
            .setOutput(output)
            .setExecutorService(reader)
            .setExceptionHandler(::errorOf)
            .create()
        session.client = launcher.remoteProxy
        launcher.startListening()
        reader.execute(::exit)
        reader.shutdown()
        return exitCode.join().also { session.close().join() }
    }

    fun stop(code: Int) {
        exitCode.complete(code)
    }

    override fun initialize(params: InitializeParams): CompletableFuture<InitializeResult> {
        @Suppress("DEPRECATION") // A client with no workspace folders has only this.
        val folders = params.workspaceFolders?.map { it.uri } ?: listOfNotNull(params.rootUri)
        session.update { folders(folders.mapNotNull(::fileOf)) }
        workspace.configure(params.initializationOptions)
        val result = InitializeResult(capabilities(), ServerInfo("awf", AwfVersion.CURRENT))
        return CompletableFuture.completedFuture(result)
    }

    override fun shutdown(): CompletableFuture<Any?> {
        wasShutDown = true
        return session.close().thenApply { null }
    }

    override fun exit() = stop(if (wasShutDown) 0 else 1)

    override fun getTextDocumentService(): TextDocumentService = documents

    override fun getWorkspaceService(): WorkspaceService = workspace
}

/** The client's settings, and its news of files. */
internal class WorkspaceEvents(private val session: Session) : WorkspaceService {
    override fun didChangeConfiguration(params: DidChangeConfigurationParams) = configure(params.settings)

    override fun didChangeWatchedFiles(params: DidChangeWatchedFilesParams) = session.update { refresh() }

    /** Settings stand alone or under `awf`. Those that name neither permission are another server's. */
    fun configure(given: Any?) {
        val settings = (given as? JsonObject)?.let { it["awf"] as? JsonObject ?: it } ?: return
        val (jars, plugins) = listOf(settings["loadJars"], settings["startPlugins"])
        if (jars == null && plugins == null) return
        session.update { permit(Permissions(jars == JsonPrimitive(true), plugins == JsonPrimitive(true))) }
    }
}

/** The library's own handler would send a stack trace. */
private fun errorOf(thrown: Throwable): ResponseError {
    val causes = generateSequence(thrown) { it.cause }
    return causes.filterIsInstance<ResponseErrorException>().firstOrNull()?.responseError
        ?: ResponseError(ResponseErrorCode.InternalError, "awf lsp failed: ${causes.last()}", null)
}

private fun capabilities() = ServerCapabilities().apply {
    val sync = TextDocumentSyncOptions()
    sync.openClose = true
    sync.change = TextDocumentSyncKind.Full
    sync.setSave(true)
    setTextDocumentSync(sync)
    completionProvider = CompletionOptions(false, listOf("."))
    setHoverProvider(true)
    setDefinitionProvider(true)
    setReferencesProvider(true)
    setDocumentSymbolProvider(true)
    setRenameProvider(RenameOptions(true))
    setCodeActionProvider(CodeActionOptions(listOf(CodeActionKind.QuickFix)))
}
