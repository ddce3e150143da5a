package dev.awf.server.internal.auth

import java.net.InetAddress
import java.net.URI

/** Tells kinds of host apart by their spelling alone: an answer from DNS can change. */
internal object Hosts {
    private const val OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)"
    private val LITERAL = Regex("($OCTET\\.){3}$OCTET|\\[[\\p{XDigit}.]*:[\\p{XDigit}:.]*]")

    /** An IPv6 address has its brackets. */
    fun isLiteral(host: String) = LITERAL.matches(host)

    fun isLoopback(host: String): Boolean {
        val spelt = if (':' in host && !host.startsWith("[")) "[$host]" else host
        return host.equals("localhost", ignoreCase = true) ||
            (isLiteral(spelt) && runCatching { InetAddress.getByName(spelt).isLoopbackAddress }.getOrDefault(false))
    }

    /** The URL, if nobody on the way can change what it answers. */
    fun trusted(url: String): URI? = runCatching { URI(url) }.getOrNull()?.takeIf {
        it.host != null && (it.scheme == "https" || (it.scheme == "http" && isLoopback(it.host)))
    }
}
