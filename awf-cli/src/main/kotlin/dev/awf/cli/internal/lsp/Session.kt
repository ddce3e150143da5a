package dev.awf.cli.internal.lsp

import dev.awf.cli.internal.terminal.withCommands
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.tooling.editor.Buffer
import dev.awf.internal.tooling.editor.Document
import dev.awf.internal.tooling.editor.Editor
import dev.awf.internal.tooling.editor.Location
import org.eclipse.lsp4j.Diagnostic
import org.eclipse.lsp4j.MessageParams
import org.eclipse.lsp4j.MessageType
import org.eclipse.lsp4j.PublishDiagnosticsParams
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode
import org.eclipse.lsp4j.services.LanguageClient
import java.util.concurrent.CompletableFuture
import java.util.concurrent.Executors

/**
 * One client's buffers. A single thread handles its messages in their order, and checks one buffer at a time between
 * them, so edits that arrive during a check cost only one more.
 */
internal class Session(editorOf: (warn: (String) -> Unit) -> Editor) {
    lateinit var client: LanguageClient

    private val editor = editorOf { tell(it) }
    private val worker = Executors.newSingleThreadExecutor { Thread(it, "awf-lsp").apply { isDaemon = true } }
    private val versions = HashMap<String, Int?>()
    private val published = HashMap<String, List<Diagnostic>>()
    private var unchecked = emptyList<String>()

    fun put(uri: String, version: Int?, text: String) = update(uri) {
        put(Buffer(uri, fileOf(uri), text))
        versions[uri] = version
        published.remove(uri)
    }

    fun remove(uri: String) = update {
        remove(uri)
        versions.remove(uri)
        published.remove(uri)
        client.publishDiagnostics(PublishDiagnosticsParams(uri, emptyList()))
    }

    /** Makes a change, then checks the [edited] buffer and after it all others, which may depend on it. */
    fun update(edited: String? = null, change: Editor.() -> Unit) = later {
        editor.change()
        val idle = unchecked.isEmpty()
        unchecked = (listOfNotNull(edited) + unchecked + editor.buffers().map { it.id }).distinct()
        if (idle) later(::checkNext)
    }

    /** Answers from the buffer as the messages so far have left it; null if it is not open. */
    fun <T> ask(uri: String, question: Document.() -> T?): CompletableFuture<T?> = CompletableFuture.supplyAsync({
        try {
            editor.document(uri)?.question()
        } catch (e: CodedException) {
            val error = ResponseError(ResponseErrorCode.RequestFailed, withCommands(e.message), null)
            throw ResponseErrorException(error).apply { initCause(e) }
        }
    }, worker)

    /** An open file keeps the URI that the client gave it, however that is encoded. */
    fun locate(location: Location, asked: String): org.eclipse.lsp4j.Location {
        val uri = location.file?.let { file -> editor.buffers().find { it.file == file }?.id ?: "${file.toUri()}" }
        return org.eclipse.lsp4j.Location(uri ?: asked, location.range.toLsp())
    }

    fun tell(message: String) = client.showMessage(MessageParams(MessageType.Warning, message))

    /** Completes once the messages so far have been handled, and the plugins have ended. */
    fun close(): CompletableFuture<Void> = CompletableFuture.runAsync({
        unchecked = emptyList()
        editor.close()
    }, worker)

    private fun checkNext() {
        val uri = unchecked.firstOrNull() ?: return
        unchecked = unchecked.drop(1)
        if (unchecked.isNotEmpty()) later(::checkNext)
        val found = editor.document(uri)?.diagnostics()?.map { it.toLsp(it.cause?.let { at -> locate(at, uri) }) }
        if (found != null && published.put(uri, found) != found) {
            client.publishDiagnostics(PublishDiagnosticsParams(uri, found, versions[uri]))
        }
    }

    /** A notification has no answer that could carry its failure, so that goes to the client's log. */
    private fun later(work: () -> Unit) = worker.execute {
        runCatching(work).onFailure { client.logMessage(MessageParams(MessageType.Error, "awf lsp failed: $it")) }
    }
}
