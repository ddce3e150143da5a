package dev.awf.server.internal.auth

import java.time.Clock

/**
 * What authentication takes from its process.
 *
 * @property log takes a level, `warn` or `debug`, and a line
 * @property environment names the proxy through which an issuer is reached
 */
internal class Context(
    val log: (String, String) -> Unit,
    val environment: Map<String, String> = System.getenv(),
    val clock: Clock = Clock.systemUTC(),
)
