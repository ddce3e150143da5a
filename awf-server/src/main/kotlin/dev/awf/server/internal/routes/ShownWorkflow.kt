package dev.awf.server.internal.routes

import dev.awf.input.InputType
import dev.awf.internal.base.secret.Secrets
import dev.awf.internal.base.source.Node
import dev.awf.internal.base.value.Values
import dev.awf.internal.language.model.Action
import dev.awf.internal.language.model.WorkflowModel
import dev.awf.internal.language.template.Template
import dev.awf.internal.spi.InputMetadata
import dev.awf.internal.steps.shell.ShellStep
import io.ktor.http.HttpHeaders

private val CREDENTIAL_MAPS = listOf("options", "env", "headers", "inputs")

/** A workflow as a viewer may see it: without the secrets that stand in it as plain text. */
internal class ShownWorkflow(private val workflow: WorkflowModel) {
    /** The keys of [tree], which the workflow was read from. */
    fun written(tree: Node): Map<String, Any?> {
        val written = Values.map(shown(tree.data(), ""))
        val hidden = workflow.inputs.filter { it.isMasked }.map { it.name() }
        for (input in Values.list(written["inputs"]).map(Values::map).filter { "${it["name"]}" in hidden }) {
            input.replace("default", Secrets.MASK)
            Values.map(input["validation"]).takeIf { "enum" in it }?.put("enum", listOf(Secrets.MASK))
        }
        for (trigger in Values.list(written["triggers"]).map(Values::map)) {
            val given = Values.map(trigger["inputs"])
            val literal = given.filterValues { "cron" in trigger || "{{" !in "$it" }.keys
            hidden.filter(literal::contains).forEach { given[it] = Secrets.MASK }
        }
        return written + listOfNotNull(("version" to workflow.version).takeIf { "version" in written })
    }

    /** [key] is the one that [data] is under. */
    private fun shown(data: Any?, key: String): Any? = when (data) {
        is Node.Function -> "(a function)"

        is List<*> -> data.map { shown(it, key) }

        is Map<*, *> -> data.mapValues { (name, value) ->
            val isLiteral = value is String && "{{" !in value
            val isSecret = Secrets.isSecretName("$name") || "$name".equals(HttpHeaders.Authorization, ignoreCase = true)
            if (key in CREDENTIAL_MAPS && isLiteral && isSecret) Secrets.MASK else shown(value, "$name")
        }

        else -> data
    }

    fun forGoClients() = mapOf(
        "Name" to workflow.name,
        "Version" to workflow.version,
        "Description" to workflow.description,
        "Initial" to workflow.initial.name,
        "Inputs" to workflow.inputs.map { input ->
            val default = InputMetadata.shownDefault(input)
            val type = input.type().takeIf { it != InputType.ANY }?.name?.lowercase().orEmpty()
            mapOf("Name" to input.name(), "Type" to type, "Required" to input.isRequired, "Default" to default)
        },
        "Steps" to workflow.states.mapValues { (name, state) ->
            val command = (state.action as? Action.Task)?.let { ShellStep.commandLine(it.settings, Template::text) }
            mapOf(
                "Name" to name,
                "Command" to command.orEmpty(),
                "OnSuccess" to state.routes.onSuccess?.name.orEmpty(),
                "OnFailure" to state.routes.onFailure?.name.orEmpty(),
            )
        },
    )
}
