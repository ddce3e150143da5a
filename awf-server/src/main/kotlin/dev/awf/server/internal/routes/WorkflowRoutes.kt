package dev.awf.server.internal.routes

import dev.awf.internal.base.source.Problem
import dev.awf.internal.base.value.Json
import dev.awf.internal.language.model.Origin
import dev.awf.internal.language.project.Catalog
import dev.awf.internal.loading.describe.TypeHelp
import dev.awf.internal.loading.describe.WorkflowDescription
import dev.awf.internal.runtime.RunService
import dev.awf.internal.steps.plugin.Plugins
import dev.awf.server.internal.web.Api
import dev.awf.server.internal.web.Endpoint
import dev.awf.server.internal.web.HttpProblem
import dev.awf.server.internal.web.JSON
import dev.awf.server.internal.web.NOT_ALLOWED
import dev.awf.server.internal.web.NOT_FOUND
import dev.awf.server.internal.web.Request
import dev.awf.server.internal.web.Role
import dev.awf.server.internal.web.UNPROCESSABLE
import io.ktor.http.HttpHeaders
import io.ktor.http.HttpMethod
import io.ktor.server.request.httpMethod
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.JsonElement

/** The two ways to name a workflow in a path. */
internal val WORKFLOW_PATHS = listOf("/api/workflows/{name}", "/api/workflows/{scope}/{name}")

private val PLAIN_SCOPES = listOf("local", "global", "env")

/** The workflow that a request's path names, which is never taken for a file's. */
internal fun Request.workflow(catalog: Catalog): Origin {
    val scope = pathOrNull("scope")?.takeIf { it !in PLAIN_SCOPES }
    val name = listOfNotNull(scope, path("name")).joinToString("/")
    return catalog.findByName(name) ?: throw if (isActionOn(scope, catalog)) {
        HttpProblem(NOT_ALLOWED, "this route takes POST", headers = mapOf(HttpHeaders.Allow to "POST"))
    } else {
        HttpProblem(NOT_FOUND, "workflow not found: $name")
    }
}

/** `GET …/deploy/run` fits the route of a pack's workflow, but is meant for that of `deploy`. */
private fun Request.isActionOn(workflow: String?, catalog: Catalog) = call.request.httpMethod == HttpMethod.Get &&
    path("name") in listOf("run", "validate") && workflow?.let(catalog::findByName) != null

internal fun jsonOf(value: Any?): JsonElement = JSON.parseToJsonElement(Json.write(value))

@Serializable
internal class WorkflowSummary(
    val name: String,
    val version: String,
    val description: String,
    val scope: String,
    val workflow: String,
)

@Serializable
internal class WorkflowList(val workflows: List<WorkflowSummary>)

@Serializable
internal class Validation(val errors: List<String>, val warnings: List<String>)

@Serializable
internal class StepTypes(val types: List<JsonElement>)

internal class WorkflowRoutes(private val service: RunService) {
    fun addTo(api: Api) {
        api.json(Endpoint("GET /api/workflows", "List the workflows, broken ones too", Role.VIEWER)) { list() }
        api.json(Endpoint("GET /api/step-types", "List the step types and operations", Role.VIEWER)) {
            val loader = service.loader()
            StepTypes(TypeHelp.all(loader.registry, loader.catalog.yaml).map { jsonOf(it.toData()) })
        }
        api.json(
            Endpoint(
                "GET $EXECUTION/definition",
                "The YAML of the workflow that a run keeps to, as JSON",
                Role.VIEWER,
                errors = listOf(NOT_FOUND, UNPROCESSABLE),
            ),
        ) {
            val pinned = service.pinnedWorkflow(execution(service))
            jsonOf(ShownWorkflow(pinned).written(pinned.definition.root()))
        }
        for (path in WORKFLOW_PATHS) {
            api.json(
                Endpoint(
                    "GET $path/describe",
                    "A workflow's inputs, graph, dependencies and issues",
                    Role.VIEWER,
                    errors = listOf(NOT_FOUND, UNPROCESSABLE),
                ),
            ) {
                describe(this)
            }
            api.json(
                Endpoint(
                    "GET $path",
                    "A workflow's YAML, as JSON",
                    Role.VIEWER,
                    errors = listOf(NOT_FOUND, UNPROCESSABLE),
                ),
            ) { read(workflow(service.loader().catalog)) }
            api.json(Endpoint("POST $path/validate", "Check a workflow", Role.VIEWER, errors = listOf(NOT_FOUND))) {
                val loader = service.loader()
                val loaded = loader.load(workflow(loader.catalog))
                val problems = loader.withValidators(loaded, Plugins.VALIDATOR_TIMEOUT).problems
                val (warnings, errors) = problems.partition { it.level == Problem.Level.WARNING }
                Validation(errors.map(Problem::summary), warnings.map(Problem::summary))
            }
        }
    }

    private fun list(): WorkflowList {
        val catalog = service.loader().catalog
        val summaries = catalog.list { }.map { it.origin }.sortedBy { it.name }.map { origin ->
            val summary = catalog.summarize(origin)
            val scope = origin.pack.ifEmpty { "local" }
            val withoutPack = origin.name.removePrefix("${origin.pack}/")
            WorkflowSummary(origin.name, summary.version, summary.description, scope, withoutPack)
        }
        return WorkflowList(summaries)
    }

    /** `x/describe` is the workflow called `describe` if `x` is a scope that has one. */
    private fun describe(request: Request): JsonElement {
        val loader = service.loader()
        val scope = request.path("name").takeIf { request.pathOrNull("scope") == null }
        val sameName = scope?.let { loader.catalog.findByName(if (it in PLAIN_SCOPES) "describe" else "$it/describe") }
        return sameName?.let(::read) ?: jsonOf(WorkflowDescription.of(loader, request.workflow(loader.catalog)))
    }

    private fun read(origin: Origin): JsonElement {
        val loader = service.loader()
        val shown = ShownWorkflow(loader.load(origin).require())
        return jsonOf(shown.written(loader.catalog.tree(origin)) + shown.forGoClients())
    }
}
