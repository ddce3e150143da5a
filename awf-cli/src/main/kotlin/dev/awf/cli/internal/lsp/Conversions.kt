package dev.awf.cli.internal.lsp

import dev.awf.cli.internal.terminal.withCommands
import dev.awf.internal.base.source.Problem
import dev.awf.internal.base.source.Range
import dev.awf.internal.tooling.editor.Completion
import dev.awf.internal.tooling.editor.Diagnostic
import dev.awf.internal.tooling.editor.OutlineEntry
import org.eclipse.lsp4j.CompletionItem
import org.eclipse.lsp4j.CompletionItemKind
import org.eclipse.lsp4j.DiagnosticRelatedInformation
import org.eclipse.lsp4j.DiagnosticSeverity
import org.eclipse.lsp4j.DocumentSymbol
import org.eclipse.lsp4j.Location
import org.eclipse.lsp4j.MarkupContent
import org.eclipse.lsp4j.MarkupKind
import org.eclipse.lsp4j.Position
import org.eclipse.lsp4j.SymbolKind
import org.eclipse.lsp4j.TextEdit
import org.eclipse.lsp4j.jsonrpc.messages.Either
import java.net.URLDecoder
import java.nio.file.Path

/** Null for any other scheme, such as `untitled:`. It is lenient, since editors differ in what they encode. */
internal fun fileOf(uri: String): Path? {
    val path = Regex("(?is)file:(?://(?:localhost)?)?(/.*)").matchEntire(uri)?.groupValues?.get(1) ?: return null
    return runCatching { Path.of(URLDecoder.decode(path.replace("+", "%2B"), Charsets.UTF_8)).normalize() }.getOrNull()
}

internal fun Range.toLsp() =
    org.eclipse.lsp4j.Range(Position(startLine(), startCharacter()), Position(endLine(), endCharacter()))

internal fun markdown(text: String) = MarkupContent(MarkupKind.MARKDOWN, text)

/** [cause] is where the problem lies, if that is in another file. */
internal fun Diagnostic.toLsp(cause: Location?): org.eclipse.lsp4j.Diagnostic {
    val place = if (cause == null) "" else "${problem.position}: "
    val message = place + problem.message + if (problem.hint.isEmpty()) "" else " (${withCommands(problem.hint)})"
    val severity = when (problem.level) {
        Problem.Level.ERROR, Problem.Level.LINT -> DiagnosticSeverity.Error
        Problem.Level.WARNING -> DiagnosticSeverity.Warning
        Problem.Level.HINT -> DiagnosticSeverity.Information
    }
    return org.eclipse.lsp4j.Diagnostic(range.toLsp(), message, severity, "awf", problem.code.id()).also {
        it.relatedInformation = cause?.let { at -> listOf(DiagnosticRelatedInformation(at, problem.message)) }
    }
}

internal fun Completion.toLsp() = CompletionItem(label).also {
    it.kind = when (kind) {
        Completion.Kind.KEY -> CompletionItemKind.Property
        Completion.Kind.VALUE -> CompletionItemKind.EnumMember
        Completion.Kind.STATE -> CompletionItemKind.Class
        Completion.Kind.INPUT -> CompletionItemKind.Variable
        Completion.Kind.FIELD -> CompletionItemKind.Field
        Completion.Kind.FUNCTION -> CompletionItemKind.Function
        Completion.Kind.FILE -> CompletionItemKind.File
    }
    it.detail = detail.ifEmpty { null }
    it.textEdit = Either.forLeft(TextEdit(range.toLsp(), text))
    // A client matches all that would be replaced, and for a name in brackets that includes the dot.
    if (text.startsWith("[")) it.filterText = ".$label"
    if (help.isNotEmpty()) it.setDocumentation(markdown(help))
}

internal fun OutlineEntry.toLsp(): DocumentSymbol {
    val symbol = when (kind) {
        OutlineEntry.Kind.SECTION -> SymbolKind.Namespace
        OutlineEntry.Kind.STATE -> SymbolKind.Class
        OutlineEntry.Kind.INPUT -> SymbolKind.Variable
        OutlineEntry.Kind.OUTPUT -> SymbolKind.Property
    }
    return DocumentSymbol(name, symbol, range.toLsp(), nameRange.toLsp(), detail, children.map { it.toLsp() })
}
