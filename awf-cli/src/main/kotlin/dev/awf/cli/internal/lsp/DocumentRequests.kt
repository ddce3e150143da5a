package dev.awf.cli.internal.lsp

import dev.awf.internal.base.source.Replacement
import dev.awf.internal.tooling.editor.Document
import org.eclipse.lsp4j.CodeAction
import org.eclipse.lsp4j.CodeActionKind
import org.eclipse.lsp4j.CodeActionParams
import org.eclipse.lsp4j.Command
import org.eclipse.lsp4j.CompletionItem
import org.eclipse.lsp4j.CompletionList
import org.eclipse.lsp4j.CompletionParams
import org.eclipse.lsp4j.DefinitionParams
import org.eclipse.lsp4j.DidChangeTextDocumentParams
import org.eclipse.lsp4j.DidCloseTextDocumentParams
import org.eclipse.lsp4j.DidOpenTextDocumentParams
import org.eclipse.lsp4j.DidSaveTextDocumentParams
import org.eclipse.lsp4j.DocumentSymbol
import org.eclipse.lsp4j.DocumentSymbolParams
import org.eclipse.lsp4j.Hover
import org.eclipse.lsp4j.HoverParams
import org.eclipse.lsp4j.Location
import org.eclipse.lsp4j.LocationLink
import org.eclipse.lsp4j.Position
import org.eclipse.lsp4j.PrepareRenameDefaultBehavior
import org.eclipse.lsp4j.PrepareRenameParams
import org.eclipse.lsp4j.PrepareRenameResult
import org.eclipse.lsp4j.Range
import org.eclipse.lsp4j.ReferenceParams
import org.eclipse.lsp4j.RenameParams
import org.eclipse.lsp4j.SymbolInformation
import org.eclipse.lsp4j.TextDocumentPositionParams
import org.eclipse.lsp4j.TextEdit
import org.eclipse.lsp4j.WorkspaceEdit
import org.eclipse.lsp4j.jsonrpc.messages.Either
import org.eclipse.lsp4j.jsonrpc.messages.Either3
import org.eclipse.lsp4j.services.TextDocumentService

/** The protocol's messages about one buffer, each passed on to its [Document]. */
@Suppress("TooManyFunctions") // One for each message.
internal class DocumentRequests(private val session: Session) : TextDocumentService {
    override fun didOpen(params: DidOpenTextDocumentParams) =
        params.textDocument.run { session.put(uri, version, text) }

    override fun didChange(params: DidChangeTextDocumentParams) {
        val whole = params.contentChanges.lastOrNull() ?: return
        session.put(params.textDocument.uri, params.textDocument.version, whole.text)
    }

    override fun didClose(params: DidCloseTextDocumentParams) = session.remove(params.textDocument.uri)

    override fun didSave(params: DidSaveTextDocumentParams) = session.update { refresh() }

    override fun completion(params: CompletionParams) = at(params) { offset ->
        Either.forLeft<List<CompletionItem>, CompletionList>(completions(offset).map { it.toLsp() })
    }

    override fun hover(params: HoverParams) = at(params) { offset ->
        hover(offset)?.let { Hover(markdown(it.text), it.range.toLsp()) }
    }

    override fun definition(params: DefinitionParams) = at(params) { offset ->
        val found = listOfNotNull(definition(offset)).map { session.locate(it, params.textDocument.uri) }
        Either.forLeft<List<Location>, List<LocationLink>>(found)
    }

    override fun references(params: ReferenceParams) = at(params) { offset ->
        references(offset, params.context.isIncludeDeclaration).map { session.locate(it, params.textDocument.uri) }
    }

    override fun documentSymbol(params: DocumentSymbolParams) = session.ask(params.textDocument.uri) {
        outline().map { Either.forRight<SymbolInformation, DocumentSymbol>(it.toLsp()) }
    }

    override fun prepareRename(params: PrepareRenameParams) = at(params) { offset ->
        Either3.forFirst<Range, PrepareRenameResult, PrepareRenameDefaultBehavior>(renamable(offset).toLsp())
    }

    override fun rename(params: RenameParams) = at(params) { offset ->
        val rename = rename(offset, params.newName)
        if (rename.notice.isNotEmpty()) session.tell(rename.notice)
        editOf(params.textDocument.uri, rename.edits)
    }

    override fun codeAction(params: CodeActionParams) = session.ask(params.textDocument.uri) {
        val (from, to) = offsetOf(params.range.start) to offsetOf(params.range.end)
        diagnostics().filter { it.range.start <= to && from <= it.range.end }.mapNotNull { diagnostic ->
            val fix = diagnostic.fix() ?: return@mapNotNull null
            val action = CodeAction("Change to '${fix.text}'")
            action.kind = CodeActionKind.QuickFix
            action.diagnostics = listOf(diagnostic.toLsp(null))
            action.isPreferred = true
            action.edit = editOf(params.textDocument.uri, listOf(fix))
            Either.forRight<Command, CodeAction>(action)
        }
    }

    private fun <T> at(params: TextDocumentPositionParams, question: Document.(offset: Int) -> T?) =
        session.ask(params.textDocument.uri) { question(offsetOf(params.position)) }

    private fun Document.offsetOf(position: Position) = source().offsetAt(position.line, position.character)

    private fun editOf(uri: String, edits: List<Replacement>) =
        WorkspaceEdit(mapOf(uri to edits.map { TextEdit(it.range.toLsp(), it.text) }))
}
