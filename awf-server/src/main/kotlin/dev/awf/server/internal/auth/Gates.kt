package dev.awf.server.internal.auth

import dev.awf.internal.project.Config
import dev.awf.internal.project.Places
import dev.awf.server.internal.web.Gate
import java.nio.file.Path

/** Opens the gate that a configuration describes. */
internal object Gates {
    /** [host] is the address that the server listens on. [log] takes a level, `warn` or `debug`, and a line. */
    fun open(config: Config, places: Places, storage: Path, host: String, log: (String, String) -> Unit): Gate {
        val written = AuthConfig(config, places)
        val settings = written.settings(storage).apply { loopback = Hosts.isLoopback(host) }
        return Gatekeeper(settings, Context(log, places.environment), written.variables).also {
            if (!it.isOn && !settings.loopback) {
                log(
                    "warn",
                    "there is no authentication, so anyone who can reach $host can run workflows; set api_keys, jwt or oidc under auth: in the configuration",
                )
            }
        }
    }
}
