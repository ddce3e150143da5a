package dev.awf.docs

import dev.awf.server.Auth
import dev.awf.server.auth.ApiKey
import dev.awf.server.auth.Principal
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

class AuthGuideTest : FunSpec({
    test("the manual's settings are accepted") {
        val (ciKey, signingKey) = "a value" to "0123456789abcdef".repeat(2).toByteArray()
        val sessions = mapOf("s-1" to "ines")
        val auth = Auth {
            apiKeys { key(ApiKey("ci", setOf("runner")), ciKey) }
            jwt("shop", signingKey) { rolePrefix = "awf_" }
            authenticator { credential -> sessions[credential]?.let { user -> Principal(user, setOf("viewer")) } }
            allowedOrigins = setOf("https://board.example.com")
        }
        auth.use { it.removeKey("ci") shouldBe true }
    }
})
