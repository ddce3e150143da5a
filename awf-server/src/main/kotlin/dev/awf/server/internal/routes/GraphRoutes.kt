package dev.awf.server.internal.routes

import dev.awf.input.Input
import dev.awf.internal.language.model.WorkflowModel
import dev.awf.internal.runtime.RunService
import dev.awf.internal.spi.InputMetadata
import dev.awf.internal.tooling.diagram.Diagram
import dev.awf.server.internal.web.Api
import dev.awf.server.internal.web.Endpoint
import dev.awf.server.internal.web.NOT_FOUND
import dev.awf.server.internal.web.Role
import dev.awf.server.internal.web.UNPROCESSABLE
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.JsonElement

@Serializable
internal class GraphNode(
    val id: String,
    val label: String,
    val type: String,
    val shape: String,
    val description: String,
)

/** [transition] and [verdict] tell the routes between two states apart, as those of a step's end do. */
@Serializable
internal class GraphEdge(
    val from: String,
    val to: String,
    val kind: String,
    val label: String,
    val transition: Int?,
    val verdict: String?,
)

/** [configured] is the value that the configuration gives it, which beats [default]. */
@Serializable
internal data class GraphInput(
    val name: String,
    val type: String,
    val description: String,
    val required: Boolean,
    val secret: Boolean,
    val default: JsonElement?,
    val configured: JsonElement?,
    val options: List<String>,
    val min: Long?,
    val max: Long?,
)

/** [workflow] is the name that the routes know it by; there is none for a file that was run by its path. */
@Serializable
internal class WorkflowGraph(
    val name: String,
    val workflow: String?,
    val initial: String,
    val inputs: List<GraphInput>,
    val nodes: List<GraphNode>,
    val edges: List<GraphEdge>,
)

/** The routes that give a workflow's graph and inputs, for drawing it and for a form to start it. */
internal class GraphRoutes(private val service: RunService) {
    fun addTo(api: Api) {
        val errors = listOf(NOT_FOUND, UNPROCESSABLE)
        // Only with a scope: without one, the path would be that of a pack's workflow called graph.
        api.json(
            Endpoint(
                "GET ${WORKFLOW_PATHS.last()}/graph",
                "A workflow's inputs, states and routes",
                Role.VIEWER,
                errors = errors,
            ),
        ) {
            val loader = service.loader()
            graph(loader.load(workflow(loader.catalog)).require(), isOfThisProject = true)
        }
        api.json(
            Endpoint(
                "GET $EXECUTION/graph",
                "The graph of the workflow that a run keeps to",
                Role.VIEWER,
                errors = errors,
            ),
        ) {
            val run = execution(service)
            graph(service.pinnedWorkflow(run), run.directory == service.runs().dirs.workingDir())
        }
    }

    private fun graph(workflow: WorkflowModel, isOfThisProject: Boolean): WorkflowGraph {
        val configured = service.request(emptyMap<String, Any>()).given().configured.takeIf { isOfThisProject }
        val diagram = Diagram.of(workflow, Diagram.Direction.TB, null)
        val origin = workflow.origin
        return WorkflowGraph(
            name = workflow.name,
            workflow = origin.name.takeIf { service.loader().catalog.findByName(it)?.identity() == origin.identity() },
            initial = workflow.initial.name,
            inputs = workflow.inputs.map { input(it, configured?.get(it.name())) },
            nodes = diagram.boxes.map {
                val state = workflow.states[it.id]
                val type = state?.type ?: "terminal"
                GraphNode(it.id, it.label, type, it.shape.name.lowercase(), state?.description.orEmpty())
            },
            edges = edges(diagram, workflow),
        )
    }

    /** A state's routes come in the order of its transitions, its verdicts and its `on_success`. */
    private fun edges(diagram: Diagram, workflow: WorkflowModel): List<GraphEdge> {
        val ranks = HashMap<Pair<String, String>, Int>()
        return diagram.arrows.map { arrow ->
            val routes = workflow.states[arrow.from]?.routes.takeIf { arrow.line == Diagram.Line.ROUTE }
            val rank = routes?.let { ranks.merge(arrow.from to arrow.to, 1, Int::plus) }
            val transition = rank?.takeIf { it <= routes.transitions.count { each -> each.target.name == arrow.to } }
            val verdict = arrow.label.takeIf { routes != null && transition == null && it.isNotEmpty() }
            GraphEdge(arrow.from, arrow.to, arrow.line.name.lowercase(), arrow.label, transition, verdict)
        }
    }

    private fun input(input: Input, configured: Any?) = GraphInput(
        name = input.name(),
        type = input.type().name.lowercase(),
        description = input.description(),
        required = input.isRequired,
        secret = input.isMasked,
        default = InputMetadata.shownDefault(input)?.let(::jsonOf),
        configured = configured?.let { InputMetadata.shown(input, it) }?.let(::jsonOf),
        options = InputMetadata.shownValues(input),
        min = input.min().takeIf { it.isPresent }?.asLong,
        max = input.max().takeIf { it.isPresent }?.asLong,
    )
}
