package dev.awf.cli.internal

import dev.awf.input.InputValidationException
import dev.awf.input.InputValidator
import dev.awf.internal.error.CodedException
import dev.awf.internal.error.ErrorCode
import dev.awf.internal.model.Action
import dev.awf.internal.model.State
import dev.awf.internal.model.WorkflowModel
import dev.awf.internal.run.Director
import dev.awf.internal.run.StopSwitch
import dev.awf.internal.secret.Secrets
import dev.awf.internal.shell.ShellStep
import dev.awf.internal.template.Scope
import dev.awf.internal.template.Template
import dev.awf.internal.value.Escapes
import dev.awf.internal.value.Values
import java.util.Optional

/** `--interactive`: asks what to do before each of [stops], or before every state if there are none. */
internal class Stepper(
    private val session: Session,
    private val workflow: WorkflowModel,
    private val stops: List<String>,
    private val stop: StopSwitch,
    private val progress: Progress,
    private val onPause: (Boolean) -> Unit,
) : Director {
    private val console = session.console

    /** After going back, it asks there whether or not that is a stop. */
    private var wentBack = false

    override fun before(state: State, scope: Scope, secrets: Secrets): Director.Cue {
        if (stops.isNotEmpty() && state.name !in stops && !wentBack) return Director.Go.RUN
        onPause(true)
        return progress.exclusively {
            console.err("Next: ${state.name} (${state.type})")
            preview(state, scope)?.let { console.err(secrets.mask(it).trimEnd().prependIndent("  "), Color.DIM) }
            generateSequence { Optional.ofNullable(answer(state, scope, secrets)) }.first { it.isPresent }.get()
        }.also {
            wentBack = it is Director.Again
            onPause(false)
        }
    }

    private fun preview(state: State, scope: Scope): String? {
        val settings = (state.action as? Action.Task)?.settings ?: return null
        fun shown(template: Template) = runCatching { template.render(scope) }.getOrDefault(template.text())
        return if (settings.has("command")) {
            ShellStep.commandLine(settings, ::shown)
        } else {
            (settings.template("prompt") ?: settings.template("script_file"))?.let(::shown)
        }
    }

    /** Null if the question is to be put again. */
    private fun answer(state: State, scope: Scope, secrets: Secrets): Director.Cue? = when (
        session.prompt(
            "[c]ontinue [s]kip [i]nspect [e]dit [r]etry previous [a]bort > ",
            stop::isStopped,
        )?.trim()?.lowercase()
    ) {
        "c", "continue", "run" -> Director.Go.RUN

        "s", "skip" -> Director.Go.SKIP.takeIf { state.routes.onward() != null }
            ?: refuse("it has no on_success to follow")

        "i", "inspect" -> inspect(scope, secrets)

        "e", "edit" -> edit()

        "r", "retry" -> Director.Again("previous", emptyMap()).takeIf { states(scope).isNotEmpty() }
            ?: refuse("no step has run yet")

        null, "a", "abort", "q", "quit" -> Director.Go.RUN.also { stop.stop(ErrorCode.INPUT_CANCELLED.exitCode()) }

        else -> refuse("type one of the letters in brackets")
    }

    private fun refuse(why: String): Director.Cue? = null.also { console.err(why, Color.RED) }

    private fun states(scope: Scope) = Values.map(scope.templateRoot()["states"])

    private fun inspect(scope: Scope, secrets: Secrets): Director.Cue? {
        val inputs = Values.map(scope.expressionRoot()["inputs"]).map { (name, value) ->
            "inputs.$name" to if (Secrets.isSecretName(name)) Secrets.MASK else value
        }
        val outputs = states(scope).map { (name, result) -> "states.$name.Output" to Values.map(result)["Output"] }
        for ((name, value) in inputs + outputs) {
            console.err(
                "  $name = ${Escapes.quote(Values.cut(secrets.mask(Values.text(value)), SHOWN_CHARS))}",
            )
        }
        return null
    }

    private fun edit(): Director.Cue? {
        val line = session.prompt("key=value > ", stop::isStopped).orEmpty()
        return try {
            val (key, value) = inputOf(line, session.places) ?: return refuse("that is not of the form key=value")
            InputValidator.validate(
                workflow.inputs.filter {
                    it.name() == key
                },
                mapOf(key to value),
                session.places.workingDir,
            )
            Director.Again("current", mapOf(key to value))
        } catch (e: InputValidationException) {
            refuse(e.message)
        } catch (e: CodedException) {
            refuse(e.message)
        }
    }

    private companion object {
        const val SHOWN_CHARS = 500
    }
}
