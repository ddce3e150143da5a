package dev.awf.cli.internal.terminal

import dev.awf.input.InputError
import dev.awf.input.InputValidationException
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.base.source.Problem
import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.base.value.DocBuilder
import dev.awf.internal.base.value.Values
import dev.awf.internal.journal.RunRecord
import java.time.Instant
import java.time.temporal.ChronoUnit

/**
 * An error as the command line reports it, in text or JSON.
 *
 * @property text the whole of it; [message] is shorter where JSON has the rest under [details]
 */
internal data class ErrorReport(
    val code: ErrorCode,
    val message: String,
    val hints: List<String> = emptyList(),
    val exitCode: Int = code.exitCode(),
    val text: String = message,
    val step: String = "",
    val details: Map<String, Any?> = emptyMap(),
    val problems: List<Problem> = emptyList(),
    val at: Instant = Instant.now(),
    val bug: Throwable? = null,
) {
    private val type
        get() = if (code == ErrorCode.VALIDATION_FAILED) "validation_error" else "${code.category().label()}_error"

    /** The code ends a message of one line, and follows a longer one, whose last line may be a step's own. */
    fun render() = "Error: $text" + (if ('\n' in text) "\n" else " ") + "[${code.id()}]"

    fun masked(secrets: Secrets) = copy(
        message = secrets.mask(message),
        text = secrets.mask(text),
        hints = hints.map(secrets::mask),
        details = Values.map(Values.mapText(details, secrets::mask)),
    )

    fun toJson(withHints: Boolean): Map<String, Any?> = DocBuilder()
        .put("code", exitCode)
        .put("error_code", code.id())
        .put("type", type)
        .put("message", message)
        .putIfAny("step", step)
        .putIfAny("details", details)
        .putIfAny("hints", hints.takeIf { withHints })
        .put("timestamp", at.truncatedTo(ChronoUnit.MILLIS))
        .build()

    companion object {
        private const val NO_TERMINAL =
            "missing required inputs and stdin is not a terminal; provide inputs via --input flags"

        fun of(thrown: Throwable, stdinIsTerminal: Boolean): ErrorReport = when (thrown) {
            is ProblemsException -> ErrorReport(
                thrown.code(),
                withCommands(thrown.message),
                details = mapOf("problems" to thrown.problems().map { it.toJson() }),
                problems = thrown.problems(),
            )

            is CodedException ->
                ErrorReport(thrown.code(), thrown.message, hintsOf(thrown.hint()))

            is InputValidationException -> ofInputs(thrown, stdinIsTerminal)

            is OutOfMemoryError -> ErrorReport(
                ErrorCode.OUT_OF_MEMORY,
                "out of memory",
                listOf("allow more, as with AWF_JAVA_OPTS=-Xmx8g"),
            )

            else -> ErrorReport(
                ErrorCode.UNMAPPED,
                "internal error: $thrown",
                listOf("this is a bug in AWF; --log-level debug shows where"),
                bug = thrown,
            )
        }

        /** Why a run did not complete; null if it did, or has not ended. A stored run has a [resumeCommand]. */
        fun of(run: RunRecord, resumeCommand: String?): ErrorReport? {
            val end = run.end
            val cause = end?.cause ?: return null
            val hints = hintsOf(cause.hint) + listOfNotNull(resumeCommand?.let { "continue with: $it" })
            return ErrorReport(cause.code, cause.message, hints, end.exitCode, step = cause.step, at = run.updatedAt)
        }

        private fun hintsOf(hint: String) = listOfNotNull(withCommands(hint).ifEmpty { null })

        private fun ofInputs(refusal: InputValidationException, stdinIsTerminal: Boolean): ErrorReport {
            val missing = refusal.errors().filter { it.isMissing }
            val notice = NO_TERMINAL.takeIf { missing.isNotEmpty() && !stdinIsTerminal }
            val errors = refusal.errors().map { mapOf("input" to it.input, "rule" to it.rule, "message" to it.message) }
            return ErrorReport(
                ErrorCode.VALIDATION_FAILED,
                "input validation failed",
                hints = listOf("add" + missing.joinToString("") { " --input ${it.input}=VALUE" })
                    .takeIf { missing.isNotEmpty() }
                    ?: listOf("awf validate WORKFLOW lists the inputs"),
                text = listOfNotNull(refusal.message, notice).joinToString("\n"),
                details = DocBuilder().put("errors", errors).putIfAny("notice", notice).build(),
            )
        }
    }
}

/** An input that is given but empty breaks the same rule, with another message. */
private val InputError.isMissing get() = rule == "required" && message == "required but not provided"

internal fun Problem.toJson(): Map<String, Any?> = DocBuilder()
    .put("level", level.label())
    .put("code", code.id())
    .put("message", message)
    .putIfAny("hint", withCommands(hint))
    .put("file", position.source.name())
    .put("line", position.line)
    .put("column", position.column)
    .put("end_line", position.end().line)
    .put("end_column", position.end().column)
    .build()
