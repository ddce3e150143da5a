package dev.awf.cli.internal.prompt

import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.terminal.Color
import dev.awf.cli.internal.terminal.done
import dev.awf.input.Input
import dev.awf.input.InputType
import dev.awf.input.InputValidationException
import dev.awf.input.InputValidator
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.base.value.Escapes
import dev.awf.internal.base.value.Values
import dev.awf.internal.runtime.request.InputPrompt
import dev.awf.internal.runtime.request.StopSignal
import dev.awf.internal.spi.InputMetadata
import java.nio.file.Path

/** Asks at the terminal for the inputs that a run lacks. */
internal class TerminalInputPrompt(private val context: CommandContext, private val stop: StopSignal) : InputPrompt {
    override fun ask(inputs: List<Input>, directory: Path): Map<String, Any> = buildMap {
        for (input in inputs) {
            InputQuestion(context, stop, input).ask(directory)?.let { put(input.name(), it) }
        }
    }
}

private class InputQuestion(
    private val context: CommandContext,
    private val stop: StopSignal,
    private val input: Input,
) {
    private val console = context.console
    private val isHidden = input.isMasked
    private val needsValue = InputMetadata.needsValue(input)
    private val default = InputMetadata.shownDefault(input)?.let(Values::text)
    private val values = InputMetadata.shownValues(input)
    private val menu = values.takeIf { it.size in 1..MENU_SIZE }

    /** Null leaves the input its default, or no value. */
    fun ask(directory: Path): Any? {
        describe()
        while (true) {
            val typed = read(if (menu == null) "> " else "Select option (1-${menu.size}): ")
            if (typed.isEmpty() && !needsValue) {
                accept(if (default == null) "Skipped" else "Using default: $default")
                return null
            }
            try {
                val value = check(meaning(typed), directory)
                accept(if (menu == null) "Accepted" else "Selected: $value")
                return value
            } catch (e: IllegalArgumentException) {
                console.err("Error: ${e.message}", Color.RED)
                console.err(heading())
            }
        }
    }

    private fun accept(text: String) = console.err("✓ $text\n", Color.GREEN)

    private fun heading(): String {
        val type = input.type().takeIf { it != InputType.ANY } ?: InputType.STRING
        val need = if (needsValue) "required" else "optional"
        val notes = listOfNotNull(type.name.lowercase(), need, default?.let { "default: $it" })
        return "Enter value for '${input.name()}' (${notes.joinToString()})"
    }

    private fun describe() = listOfNotNull(
        heading(),
        input.description().trim().ifEmpty { null }?.let { "Description: $it" },
        input.pattern().ifEmpty { null }?.let { "Pattern: $it" },
        menu?.withIndex()?.joinToString("", "Options:") { "\n  ${it.index + 1}. ${it.value}" },
        values.takeIf { it.size > MENU_SIZE }?.let { "Valid values: ${it.joinToString()}" },
        "Press Enter to ${if (default == null) "skip" else "use default"}".takeUnless { needsValue },
    ).forEach(console::err)

    private fun read(prompt: String): String {
        if (isHidden) echo(false)
        val line = try {
            context.prompt(prompt, stop::isStopped)
        } finally {
            if (isHidden) echo(true)
        }
        if (isHidden || line == null) console.err("")
        if (line != null) return line.trim()
        val message = if (stop.isStopped) "input collection cancelled by user" else "input cancelled"
        throw CodedException(ErrorCode.INPUT_CANCELLED, message)
    }

    /** Java's own console needs stdout to be the terminal too, and cannot be interrupted. */
    private fun echo(on: Boolean) {
        val stty = ProcessBuilder("/bin/sh", "-c", "command -p stty ${if (on) "" else "-"}echo")
        val done = runCatching { stty.redirectInput(ProcessBuilder.Redirect.INHERIT).start().waitFor() }
        if (!on && done.getOrNull() != 0) console.warn("what you type will show: stty could not turn that off")
    }

    private fun meaning(typed: String): String {
        require(typed.isNotEmpty()) { "a value is required" }
        val quoted = if (isHidden) Secrets.MASK else Escapes.quote(typed)
        if (menu != null) {
            val chosen = typed.toIntOrNull()?.let { menu.getOrNull(it - 1) } ?: menu.find { it == typed }
            return requireNotNull(chosen) { "invalid selection $quoted (valid: 1-${menu.size})" }
        }
        return when (input.type()) {
            InputType.BOOLEAN -> requireNotNull(BOOLEANS[typed.lowercase()]) {
                "invalid boolean value $quoted (use: true, false, 1, 0, t, f)"
            }

            InputType.INTEGER -> typed.also { requireNotNull(it.toLongOrNull()) { "invalid integer value $quoted" } }

            else -> typed
        }
    }

    private fun check(text: String, directory: Path): Any = try {
        InputValidator.validate(listOf(input), mapOf(input.name() to text), directory).getValue(input.name())
    } catch (e: InputValidationException) {
        // The validator knows no workflow, so it quotes an input that only the argument that it feeds makes secret.
        val reasons = e.errors().map { if (isHidden) "the value breaks its rule '${it.rule}'" else it.message }
        throw IllegalArgumentException(reasons.joinToString("; "), e)
    }

    private companion object {
        const val MENU_SIZE = 9
        val BOOLEANS =
            listOf("true", "1", "t").associateWith { "true" } + listOf("false", "0", "f").associateWith { "false" }
    }
}
