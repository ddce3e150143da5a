package dev.awf.cli.internal

import dev.awf.input.Input
import dev.awf.input.InputType
import dev.awf.input.InputValidationException
import dev.awf.input.InputValidator
import dev.awf.internal.error.CodedException
import dev.awf.internal.error.ErrorCode
import dev.awf.internal.run.InputAsker
import dev.awf.internal.run.StopSwitch
import dev.awf.internal.secret.Secrets
import dev.awf.internal.value.Escapes
import java.nio.file.Path

/** Asks at the terminal for the inputs that a run lacks. */
internal class InputPrompts(private val session: Session, private val stop: StopSwitch) : InputAsker {
    private val console = session.console

    override fun ask(inputs: List<Input>, directory: Path): Map<String, Any> =
        buildMap { inputs.forEach { input -> ask(input, directory)?.let { put(input.name(), it) } } }

    private fun ask(input: Input, directory: Path): Any? {
        val menu = input.allowedValues().takeIf { it.size in 1..MENU_SIZE && !input.isSecret }
        describe(input, menu)
        while (true) {
            val typed = read(input, if (menu == null) "> " else "Select option (1-${menu.size}): ")
            if (typed.isEmpty() &&
                !input.needsValue
            ) {
                return null.also { accept(input.shownDefault()?.let { "Using default: $it" } ?: "Skipped") }
            }
            try {
                val value = check(input, meaning(input, typed, menu), directory)
                return value.also { accept(if (menu == null) "Accepted" else "Selected: $it") }
            } catch (e: IllegalArgumentException) {
                console.err("Error: ${e.message}", Color.RED)
                console.err(heading(input))
            }
        }
    }

    private fun accept(text: String) = console.err("✓ $text\n", Color.GREEN)

    private val Input.needsValue get() = isRequired && defaultValue().isEmpty

    private fun heading(input: Input): String {
        val type = input.type().takeIf { it != InputType.ANY } ?: InputType.STRING
        val facts =
            listOfNotNull(
                type.name.lowercase(),
                if (input.needsValue) "required" else "optional",
                input.shownDefault()?.let {
                    "default: $it"
                },
            )
        return "Enter value for '${input.name()}' (${facts.joinToString()})"
    }

    private fun describe(input: Input, menu: List<String>?) = listOfNotNull(
        heading(input),
        input.description().trim().ifEmpty { null }?.let { "Description: $it" },
        input.pattern().ifEmpty { null }?.let { "Pattern: $it" },
        menu?.withIndex()?.joinToString("", "Options:") { "\n  ${it.index + 1}. ${it.value}" },
        input.allowedValues().takeIf { it.size > MENU_SIZE }?.let { "Valid values: ${it.joinToString()}" },
        "Press Enter to ${if (input.defaultValue().isPresent) "use default" else "skip"}".takeUnless {
            input.needsValue
        },
    ).forEach(console::err)

    private fun read(input: Input, prompt: String): String {
        if (input.isSecret) echo(false)
        val line = try {
            session.prompt(prompt, stop::isStopped)
        } finally {
            if (input.isSecret) echo(true)
        }
        if (input.isSecret || line == null) console.err("")
        return line?.trim()
            ?: throw CodedException(
                ErrorCode.INPUT_CANCELLED,
                if (stop.isStopped) "input collection cancelled by user" else "input cancelled",
            )
    }

    /** Java's own console needs stdout to be the terminal too, and cannot be interrupted. */
    private fun echo(on: Boolean) {
        val done = runCatching {
            ProcessBuilder(
                "/bin/sh",
                "-c",
                "command -p stty ${if (on) "" else "-"}echo",
            ).redirectInput(ProcessBuilder.Redirect.INHERIT).start().waitFor()
        }
        if (!on && done.getOrNull() != 0) console.warn("what you type will show: stty could not turn that off")
    }

    private fun meaning(input: Input, typed: String, menu: List<String>?): String {
        require(typed.isNotEmpty()) { "a value is required" }
        val quoted = if (input.isSecret) Secrets.MASK else Escapes.quote(typed)
        return when {
            menu != null -> requireNotNull(
                typed.toIntOrNull()?.let {
                    menu.getOrNull(it - 1)
                } ?: menu.find { it == typed },
            ) {
                "invalid selection $quoted (valid: 1-${menu.size})"
            }

            input.type() == InputType.BOOLEAN -> requireNotNull(BOOLEANS[typed.lowercase()]) {
                "invalid boolean value $quoted (use: true, false, 1, 0, t, f)"
            }

            else -> typed.also {
                require(input.type() != InputType.INTEGER || it.toLongOrNull() != null) {
                    "invalid integer value $quoted"
                }
            }
        }
    }

    private fun check(input: Input, text: String, directory: Path): Any = try {
        InputValidator.validate(listOf(input), mapOf(input.name() to text), directory).getValue(input.name())
    } catch (e: InputValidationException) {
        throw IllegalArgumentException(e.errors().joinToString("; ") { it.message }, e)
    }

    private companion object {
        const val MENU_SIZE = 9
        val BOOLEANS =
            listOf("true", "1", "t").associateWith { "true" } + listOf("false", "0", "f").associateWith { "false" }
    }
}
