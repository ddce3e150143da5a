package dev.awf.server.internal.auth

import dev.awf.internal.project.Config
import dev.awf.internal.project.Places
import dev.awf.server.auth.Principal
import dev.awf.server.internal.web.Api
import dev.awf.server.internal.web.Endpoint
import dev.awf.server.internal.web.Gate
import io.ktor.server.application.ApplicationCall
import java.nio.file.Path

/** Opens the gate that a configuration describes. */
internal object Gates {
    /** [host] is the address that the server listens on. [log] takes a level, `warn` or `debug`, and a line. */
    @Suppress("UnusedParameter")
    fun open(config: Config, places: Places, storage: Path, host: String, log: (String, String) -> Unit): Gate =
        object : Gate {
            override val isOn = false
            override val withheldVariables = emptySet<String>()
            override val securitySchemes = emptyMap<String, Any?>()

            override suspend fun screen(call: ApplicationCall) = false

            override suspend fun admit(call: ApplicationCall, endpoint: Endpoint) =
                Principal(System.getProperty("user.name"))

            override suspend fun whileValid(call: ApplicationCall, stream: suspend () -> Unit) = stream()

            override fun addRoutes(api: Api) = Unit

            override fun close() = Unit
        }
}
