package dev.awf.server.internal.auth

import com.nimbusds.jose.JWSAlgorithm
import com.nimbusds.jose.crypto.ECDSASigner
import com.nimbusds.jose.crypto.RSASSASigner
import com.nimbusds.jose.jwk.ECKey
import com.nimbusds.jose.jwk.JWK
import com.nimbusds.jose.jwk.RSAKey
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator
import com.sun.net.httpserver.HttpServer
import java.net.InetSocketAddress
import java.util.concurrent.atomic.AtomicInteger

internal val FIRST: RSAKey = RSAKeyGenerator(2048).keyID("first").generate()
internal val SECOND: RSAKey = RSAKeyGenerator(2048).keyID("second").generate()

internal fun JWK.signs(claims: Map<String, Any?>, algorithm: JWSAlgorithm = JWSAlgorithm.RS256, id: String? = keyID) =
    sign(claims, algorithm, if (this is ECKey) ECDSASigner(this) else RSASSASigner(toRSAKey()), id)

/** An OpenID Connect issuer on loopback. One of the keys that it lists is always unreadable. */
internal class Issuer(@Volatile var keys: List<JWK> = listOf(FIRST)) : AutoCloseable {
    private val server = HttpServer.create(InetSocketAddress("127.0.0.1", 0), 0)
    val url = "http://127.0.0.1:${server.address.port}/realm"
    val fetches = AtomicInteger()

    @Volatile
    var isDown = false

    @Volatile
    var keysUrl = "$url/keys"

    init {
        answer("/realm/.well-known/openid-configuration") { """{"issuer": "$url", "jwks_uri": "$keysUrl"}""".also { fetches.incrementAndGet() } }
        answer("/realm/keys") { """{"keys": [{"kty": "RSA", "kid": "broken"}, ${keys.joinToString { "${it.toPublicJWK()}" }}]}""" }
        server.start()
    }

    private fun answer(path: String, body: () -> String) = server.createContext(path) { exchange ->
        val bytes = body().toByteArray()
        exchange.sendResponseHeaders(if (isDown) 502 else 200, 0)
        exchange.responseBody.use { it.write(bytes) }
    }

    override fun close() = server.stop(0)
}
