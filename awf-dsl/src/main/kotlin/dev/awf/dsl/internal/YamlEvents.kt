package dev.awf.dsl.internal

import dev.awf.internal.base.source.Position
import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.base.source.Source
import dev.awf.internal.base.value.Limits
import it.krzeminski.snakeyaml.engine.kmp.api.LoadSettings
import it.krzeminski.snakeyaml.engine.kmp.events.Event
import it.krzeminski.snakeyaml.engine.kmp.events.ScalarEvent
import it.krzeminski.snakeyaml.engine.kmp.exceptions.Mark
import it.krzeminski.snakeyaml.engine.kmp.exceptions.MarkedYamlEngineException
import it.krzeminski.snakeyaml.engine.kmp.exceptions.ReaderException
import it.krzeminski.snakeyaml.engine.kmp.exceptions.YamlEngineException
import it.krzeminski.snakeyaml.engine.kmp.parser.ParserImpl
import it.krzeminski.snakeyaml.engine.kmp.scanner.StreamReader
import java.util.Locale

internal fun Event.position(source: Source): Position = startMark.position(source)

private fun Mark?.position(source: Source) =
    if (this == null) Position.startOf(source) else Position(source, line + 1, column + 1)

/** The events of the parser under kaml, with its complaints in users' terms. */
internal object YamlEvents {
    private val settings = LoadSettings(codePointLimit = Int.MAX_VALUE)

    fun forEach(text: String, source: Source, action: (Event) -> Unit) {
        try {
            ParserImpl(settings, StreamReader(settings, text)).forEach(action)
        } catch (e: YamlEngineException) {
            throw explain(e, source)
        } catch (e: IllegalArgumentException) { // Such as an escape that names no character.
            throw ProblemsException.syntax(Position.startOf(source), "not valid YAML: ${e.message}", "", e)
        }
    }

    /**
     * The text with no byte-order mark, with LF line ends, and with a space for each tab that only separates tokens:
     * YAML allows those, but this parser does not. Tabs inside scalars stay, and so do those that indent, which are a
     * mistake.
     */
    fun withoutSeparatingTabs(source: Source): String {
        val text = source.text().removePrefix("\uFEFF").replace("\r\n", "\n")
        if ('\t' !in text) return text
        val original = text.codePoints().toArray()
        val spaced = text.replace(Regex("(?m)^([ \t]*(?=[^ \t\n#]))|\t")) { it.groups[1]?.value ?: " " }
        val result = spaced.codePoints().toArray()
        var events = 0
        forEach(spaced, source) { event ->
            val (start, end) = event.startMark to event.endMark
            if (++events > 2 * Limits.YAML_NODES) {
                throw ProblemsException.syntax(event.position(source), "more than ${Limits.YAML_NODES} nodes", "")
            }
            if (event is ScalarEvent && start != null && end != null) {
                original.copyInto(result, start.index, start.index, end.index)
            }
        }
        return String(result, 0, result.size)
    }

    private fun explain(cause: YamlEngineException, source: Source): ProblemsException = when (cause) {
        is MarkedYamlEngineException -> {
            // An unclosed quote or bracket is noticed at the end of the file, but mended where it opens.
            val unclosed = "end of stream" in cause.problem || "<stream end>" in cause.problem
            val at = (if (unclosed) cause.contextMark ?: cause.problemMark else cause.problemMark).position(source)
            val context = cause.context?.takeUnless { it in cause.problem }?.let { " $it" }.orEmpty()
            ProblemsException.syntax(at, "not valid YAML: ${cause.problem}$context", hint(cause.problem, at))
        }

        is ReaderException -> {
            val character = Character.toString(cause.codePoint)
            ProblemsException.syntax(
                Position.at(source, source.text().indexOf(character).coerceAtLeast(0)),
                "YAML does not allow the character U+%04X".format(Locale.ROOT, cause.codePoint),
                "remove it, or write it as an escape in double quotes",
            )
        }

        else -> ProblemsException.syntax(Position.startOf(source), "not valid YAML: ${cause.message}", "")
    }

    private fun hint(problem: String, at: Position): String = when {
        "TAB" in problem -> "indent with spaces"

        (at.line - 1..at.line).any { '\u00A0' in at.source.line(it) } ->
            "this line or the one before it holds a no-break space (U+00A0); use a plain one"

        at.source.line(at.line).getOrNull(at.column - 1) in listOf('*', '&', '@', '`', '%') ->
            "text that starts with this character needs quotes"

        "mapping values are not allowed" in problem -> "check the indentation; text that holds ': ' needs quotes"

        "{{" in at.source().line(at.line) -> "put text that holds {{ in quotes"

        else -> ""
    }
}
