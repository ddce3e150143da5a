package dev.awf.server.internal

import dev.awf.input.Input
import dev.awf.input.InputType
import dev.awf.input.InputValidationException
import dev.awf.internal.base.concurrent.Cancellation
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.Suggestions
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.DocBuilder
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.base.value.Schemas
import dev.awf.internal.journal.Event
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.language.model.Origin
import dev.awf.internal.language.project.Catalog
import dev.awf.internal.runtime.ActiveRun
import dev.awf.internal.runtime.RunService
import dev.awf.internal.runtime.events.EventBus
import dev.awf.internal.runtime.request.RunRequest
import dev.awf.internal.spi.InputMetadata
import dev.awf.internal.steps.agent.ChatPrompt
import dev.awf.internal.steps.tool.Tool
import java.util.concurrent.ConcurrentHashMap
import java.util.function.Consumer

/** Workflows as MCP tools. [configured] names the inputs that have a value already. */
public class WorkflowTools(
    private val service: RunService,
    private val configured: Set<String>,
    private val warn: (String) -> Unit,
) {
    private val running = ConcurrentHashMap.newKeySet<ActiveRun>()

    /** The named workflows, each of which must be valid; with no names, every valid workflow. */
    public fun of(names: List<String>): List<Tool> {
        val catalog = service.loader().catalog
        val origins = names.map(catalog::find).ifEmpty { catalog.list { warn(it.message) }.map { it.origin } }
        val tools = LinkedHashMap<String, Tool>()
        for (origin in origins.distinctBy { it.identity() }) {
            val tool = try {
                tool(origin)
            } catch (e: CodedException) {
                if (names.isNotEmpty()) throw e
                warn("'${origin.name}' is not offered, as it is not valid: see awf validate")
                continue
            }
            val earlier = tools.putIfAbsent(tool.name, tool)
            if (earlier != null) warn("'${origin.name}' is not offered: another is called '${tool.name}'")
        }
        return tools.values.toList()
    }

    public fun awaitRuns() {
        running.forEach { run -> run.end().exceptionally { null }.join() }
    }

    private fun tool(origin: Origin): Tool {
        val workflow = service.loader().load(origin).require()
        val required = workflow.inputs.filter(InputMetadata::needsValue).map { it.name() } - configured
        val schema = Schemas.`object`(workflow.inputs.associate { it.name() to schema(it) }, required)
        val name = Tool.safeName((if (Catalog.isPath(origin.name)) workflow.name else origin.name).replace("/", "__"))
        val handler = Tool.Reporting { arguments, cancellation, progress ->
            val declared = workflow.inputs.map { it.name() }
            val unknown = arguments.fields.keys.firstOrNull { it !in declared }
            if (unknown == null) {
                run(origin, arguments, cancellation, progress)
            } else {
                Tool.Result.failure("there is no input '$unknown'; ${Suggestions.nearestOrAll(unknown, declared)}")
            }
        }
        return Tool(name, workflow.description, schema, "workflow", handler)
    }

    private fun schema(input: Input): Map<String, Any?> {
        val allowed = InputMetadata.shownValues(input).map { text ->
            if (input.type() == InputType.STRING) text else runCatching { JsonReader.read(text) }.getOrDefault(text)
        }
        val schema = DocBuilder()
            .putIfAny("type", input.type().takeIf { it != InputType.ANY }?.name?.lowercase())
            .putIfAny("description", input.description())
            .putIfAny("enum", allowed)
        // A client would send a masked default back as the value.
        if (!input.isMasked) input.defaultValue().ifPresent { schema.put("default", it) }
        return schema.build()
    }

    private fun run(origin: Origin, arguments: Doc, cancellation: Cancellation, report: Consumer<String>): Tool.Result {
        val given = arguments.fields.filterValues { it != null }
        val request = service.request(given).trigger("mcp").provide(ChatPrompt::class.java, ChatPrompt { _, _ -> null })
            .waiting(RunRequest.Waiting.IN_FOREGROUND)
        val active = try {
            service.start(origin, request)
        } catch (e: InputValidationException) {
            return Tool.Result.failure(e.message.orEmpty())
        }
        val isSkipped = active.admission() == ActiveRun.Admission.SKIPPED
        return if (isSkipped) skipped(active.id()) else follow(active.id(), report).use { await(active, cancellation) }
    }

    private fun follow(id: String, report: Consumer<String>): Cancellation.Registration {
        report.accept("run $id started")
        return service.eventBus().tap(
            object : EventBus.Tap {
                override fun onEvent(runId: String, event: Event) {
                    if (runId == id && event.kind == Event.Kind.STEP_STARTED) report.accept("step ${event.path}")
                }

                override fun onStopped(run: RunRecord) = Unit
            },
        )
    }

    private fun await(active: ActiveRun, cancellation: Cancellation): Tool.Result {
        running += active
        return cancellation.onCancel { service.requestCancel(active.id(), RunRequest.localUser()) }.use {
            result(active.end().whenComplete { _, _ -> running -= active }.join())
        }
    }

    private fun skipped(holder: String) = Tool.Result(
        "Skipped: run $holder holds the workflow's concurrency key",
        false,
        mapOf("run_id" to holder, "status" to "skipped", "result" to null),
    )

    private fun result(run: RunRecord): Tool.Result {
        val result = run.end?.result
        val text = when (run.status) {
            RunStatus.COMPLETED -> result.orEmpty()
            RunStatus.WAITING -> "The run is waiting for a person's answer: see awf status ${run.id}"
            else -> listOfNotNull(result, run.end?.cause?.let { "${it.message} [${it.code.id()}]" }).joinToString("\n")
        }
        val structured = mapOf("run_id" to run.id, "status" to run.status.label(), "result" to result)
        return Tool.Result(text, run.status != RunStatus.COMPLETED, structured)
    }
}
