package dev.awf.server.internal.routes

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.run.Engine
import dev.awf.internal.source.Node
import dev.awf.internal.source.Position
import dev.awf.internal.source.Source
import dev.awf.internal.value.Json
import dev.awf.server.internal.web.Api
import dev.awf.server.internal.web.Endpoint
import dev.awf.server.internal.web.Gate
import dev.awf.server.internal.web.HttpProblem
import dev.awf.server.internal.web.NOT_FOUND
import dev.awf.server.internal.web.OK
import dev.awf.server.internal.web.OpenApi
import dev.awf.server.internal.web.Request
import dev.awf.server.internal.web.Role
import io.ktor.server.response.header
import kotlin.io.path.readText

private const val SWAGGER_UI = "/META-INF/resources/webjars/swagger-ui/5.35.1"
private const val POLICY =
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
private val DOCS_FILES = mapOf(
    "swagger-ui.css" to "$SWAGGER_UI/swagger-ui.css",
    "swagger-ui-bundle.js" to "$SWAGGER_UI/swagger-ui-bundle.js",
    "start.js" to "/dev/awf/server/docs/start.js",
)

internal fun addHealthRoutes(api: Api, engine: Engine) {
    val healthy = """{"status":"ok"}"""
    api.raw(
        Endpoint(
            "GET /healthz",
            "Whether the process is up",
            Role.PUBLIC,
            mediaType =
            "application/json",
        ),
    ) { respond(OK, "application/json", healthy) }
    api.raw(Endpoint("GET /readyz", "Whether runs can be stored", Role.PUBLIC, mediaType = "application/json")) {
        engine.runs().journal.checkWritable()
        respond(OK, "application/json", healthy)
    }
}

/** The OpenAPI document, and Swagger UI from the jar. */
internal fun addDocsRoutes(api: Api, gate: Gate) {
    val document by lazy { OpenApi(gate).of(api.endpoints) }
    api.raw(
        Endpoint(
            "GET /openapi.json",
            "This document",
            Role.PUBLIC,
            mediaType =
            "application/json",
        ),
    ) { respond(OK, "application/json", Json.pretty(document)) }
    api.raw(Endpoint("GET /openapi.yaml", "This document as YAML", Role.PUBLIC, mediaType = "application/yaml")) {
        respond(OK, "application/yaml", KamlParser.write(Node.of(document, Position.startOf(Source("", "")))))
    }
    api.raw(
        Endpoint(
            "GET /docs",
            "This document as a page",
            Role.PUBLIC,
            mediaType =
            "text/html",
        ),
    ) { respondResource("/dev/awf/server/docs/index.html") }
    api.raw(
        Endpoint(
            "GET /docs/{file}",
            "A file of that page",
            Role.PUBLIC,
            errors =
            listOf(NOT_FOUND),
            mediaType = "*/*",
        ),
    ) {
        respondResource(DOCS_FILES[path("file")] ?: throw HttpProblem(NOT_FOUND, "there is no such file"))
    }
}

private suspend fun Request.respondResource(name: String) {
    val type = mapOf(
        "html" to
            "text/html",
        "css" to "text/css",
        "js" to "text/javascript",
    ).getValue(name.substringAfterLast('.'))
    call.response.header("Content-Security-Policy", POLICY)
    call.response.header("X-Frame-Options", "DENY")
    respond(OK, "$type; charset=utf-8", checkNotNull(Api::class.java.getResource(name)) { name }.readText())
}
