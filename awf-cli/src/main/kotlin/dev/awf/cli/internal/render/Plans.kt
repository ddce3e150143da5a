package dev.awf.cli.internal.render

import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.terminal.Color
import dev.awf.cli.internal.terminal.Console
import dev.awf.cli.internal.terminal.Format
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Values
import dev.awf.internal.language.model.WorkflowModel
import dev.awf.internal.language.model.Workspace
import dev.awf.internal.spi.InputMetadata
import dev.awf.internal.spi.Sandbox
import java.lang.reflect.Type

internal fun describeInputs(workflow: WorkflowModel): List<Map<String, Any?>> = workflow.inputs.map { input ->
    mapOf(
        "name" to input.name(),
        "type" to input.type().name.lowercase(),
        "required" to input.isRequired,
        "default" to InputMetadata.shownDefault(input)?.let(Values::text),
        "description" to input.description(),
    )
}

/** A workflow's inputs as a table, if it has any. */
internal fun CommandContext.printInputs(workflow: WorkflowModel) {
    val rows = describeInputs(workflow).map { it + ("required" to if (it["required"] == true) "yes" else "no") }
    val columns = rows.firstOrNull()?.keys?.map { it to if (it == "name") "INPUT" else it.uppercase() } ?: return
    Listing(rows, columns).print(console, "")
}

/** What a dry run has worked out. */
internal fun printPlan(plan: Map<String, Any?>, console: Console) {
    val whole = Doc(plan)
    when (console.format) {
        Format.JSON -> console.json(plan)

        Format.QUIET -> whole.children("Steps").forEach { console.out(it.text("Name")) }

        Format.TEXT -> {
            console.out("Dry run of ${whole.text("WorkflowName")}. Nothing is run or stored.")
            for (input in whole.child("Inputs").fields.values.map(Doc::of)) {
                val value = input.get("Value")?.let(Values::text) ?: "(unset)"
                console.out("  ${input.text("Name")} = $value" + if (input.flag("Default")) " (default)" else "")
            }
            runSettings(whole).forEach { console.out("  $it") }
            for (step in whole.children("Steps")) {
                console.out("\n${step.text("Name")} ${console.painted("(${step.text("Type")})", Color.DIM)}")
                for ((label, text) in details(step).filter { it.second.isNotEmpty() }) {
                    console.out("  $label: " + text.trimEnd().replace("\n", "\n    "))
                }
            }
        }
    }
}

private fun runSettings(plan: Doc): List<String> {
    val concurrency = plan.child("Concurrency")
    return plan.child("Labels").fields.map { (name, value) -> "label: $name=$value" } + listOfNotNull(
        "key: ${concurrency.text("Key")} (${concurrency.text("OnConflict")})".takeIf { plan.has("Concurrency") },
        "workspace: ${summary(plan.child("Workspace"))}".takeIf { plan.has("Workspace") },
        "sandbox: ${summary(plan.child("Sandbox"))}".takeIf { plan.has("Sandbox") },
        "budget: ${summary(plan.child("Budget"))}".takeIf { plan.has("Budget") },
        "finally: ${plan.texts("Finally").joinToString()}".takeIf { plan.has("Finally") },
    )
}

private fun summary(settings: Doc): String = settings.fields.entries.joinToString { (key, value) ->
    val text = if (value is List<*>) value.joinToString(" ") else "$value"
    if (key == "Type") text else "${key.lowercase()} $text"
}

private fun fanOut(step: Doc): List<Pair<String, String>> {
    val map = step.child("Map")
    val group = step.child("Group")
    return listOf(
        "items" to map.text("Items"),
        "body" to (map.texts("Body") + group.texts("Body")).joinToString(),
        "at a time" to map.get("MaxConcurrent")?.toString().orEmpty(),
        "strategy" to map.text("Strategy"),
        "max failures" to map.get("MaxFailures")?.toString().orEmpty(),
        "result" to map.text("Result"),
        "finally" to group.texts("Finally").joinToString(),
        "workspace" to summary(step.child("Workspace")),
    )
}

private fun details(step: Doc): List<Pair<String, String>> {
    fun hooks(key: String) = step.child("Hooks").children(key).map {
        "${key.lowercase()} hook" to "${it.text("Type")} ${it.text("Content")}"
    }
    val loop = step.child("Loop")
    val own = listOf("Description", "Command", "ScriptFile", "Dir", "Message", "Operation", "Workflow", "Status")
        .map { it.lowercase() to step.text(it) } +
        step.child("Wait").fields.map { (key, value) -> key.lowercase() to "$value" }
    val stop = if (step.flag("InItemOrGroup")) "its item or group fails" else "the run fails"
    return hooks("Pre") + own + fanOut(step) + listOf(
        "agent" to step.child("Agent").text("Provider"),
        "prompt" to step.child("Agent").text("ResolvedPrompt"),
        "branches" to step.texts("Branches").joinToString(),
        "items" to loop.text("Items"),
        "while" to loop.text("Condition"),
        "body" to loop.texts("Body").joinToString(),
        "break when" to loop.text("BreakCondition"),
        "timeout" to step.whole("Timeout").takeIf { it > 0 }?.let { "${it}s" }.orEmpty(),
        "sandbox" to summary(step.child("Sandbox")),
        "compensate" to step.text("Compensate"),
        "attempts" to step.child("Retry").get("MaxAttempts")?.toString().orEmpty(),
    ) + hooks("Post") + step.children("Transitions").map { route ->
        val condition =
            route.text("Condition").takeIf { it.isNotEmpty() }?.let { "when $it" } ?: "on ${route.text("Type")}"
        condition.replace("on default", "otherwise") to "→ ${route.text("Target").ifEmpty { stop }}"
    }
}
