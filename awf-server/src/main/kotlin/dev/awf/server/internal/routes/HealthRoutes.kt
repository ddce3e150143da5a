package dev.awf.server.internal.routes

import dev.awf.internal.run.Engine
import dev.awf.server.internal.web.Api
import dev.awf.server.internal.web.Endpoint
import dev.awf.server.internal.web.OK
import dev.awf.server.internal.web.Role

private const val HEALTHY = """{"status":"ok"}"""

internal fun addHealthRoutes(api: Api, engine: Engine) {
    api.raw(Endpoint("GET /healthz", "Whether the process is up", Role.PUBLIC, mediaType = "application/json")) {
        respond(OK, "application/json", HEALTHY)
    }
    api.raw(Endpoint("GET /readyz", "Whether runs can be stored", Role.PUBLIC, mediaType = "application/json")) {
        engine.runs().journal.checkWritable()
        respond(OK, "application/json", HEALTHY)
    }
}
