package dev.awf.cli

import com.nimbusds.jose.crypto.MACVerifier
import com.nimbusds.jwt.SignedJWT
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldMatch
import io.kotest.matchers.string.shouldNotContain
import java.time.Duration
import java.time.Instant
import kotlin.io.path.exists

class AuthCommandTest : FunSpec({
    test("a key is printed once, listed without its value, and revoked") {
        project().run {
            awf("auth", "key", "list").exits(0).says("No keys.")
            home.resolve(".local").exists() shouldBe false
            val key = awf("auth", "key", "generate", "kiosk", "--role", "viewer", "--role", "runner", "--description", "The hall").exits(0)
                .says("cannot be shown again", "api_keys: {}").out.trim()
            key shouldMatch "awf_[0-9a-f]{12}_[0-9a-f]{64}"
            awf("auth", "key", "generate", "kiosk", "--role", "admin").exits(1).says("USER.KEY.EXISTS")
            awf("auth", "key", "list").exits(0).says("kiosk", "viewer,runner", "kiosk@apikey.local", "The hall").out shouldNotContain key.takeLast(64)
            awf("auth", "key", "revoke", "kiosc").exits(1).says("USER.KEY.NOT_FOUND", "did you mean 'kiosk'")
            awf("auth", "key", "revoke", "kiosk").exits(0)
            awf("auth", "key", "list", "-f", "json").jsonList shouldBe emptyList()
        }
    }

    test("configured keys are listed without their variables, and cannot be revoked") {
        project().run {
            val made = awf("auth", "key", "generate", "ci", "--role", "admin", "--expires", "90d", "--email", "a@example.com", "-f", "json").exits(0).json
            made.text("email") shouldBe "a@example.com"
            Duration.between(Instant.now(), Instant.parse(made.text("expires_at"))).plusHours(12).toDays() shouldBe 90
            file(
                ".awf/config.yaml",
                "auth: {api_keys: {keys: [{name: ci, key_env: A, roles: runner}, {name: b, key_env: B, roles: admin, expires_at: 2020-01-01}]}}",
            )
            awf("auth", "key", "list", "-f", "json").jsonList.map { "${it["name"]} ${it["source"]} ${it["expired"]}" } shouldBe
                listOf("b file true", "ci both false")
            awf("auth", "key", "generate", "b", "--role", "admin").exits(1).says("already a key called 'b'")
            awf("auth", "key", "revoke", "ci").exits(0).says("which still works")
            awf("auth", "key", "revoke", "ci").exits(1).says("remove it from auth.api_keys.keys")
        }
    }

    test("a token is signed with the configured key") {
        project().run {
            val secret = "0123456789abcdef".repeat(2)
            file("signing.key", "$secret\n")
            file(".awf/config.yaml", "auth: {jwt: {issuer: awf, signing_key_file: signing.key, role_prefix: awf_}}")
            val token = SignedJWT.parse(awf("auth", "token", "--subject", "ines", "--role", "runner", "--ttl", "2h").exits(0).out.trim())
            token.verify(MACVerifier(secret)) shouldBe true
            with(token.jwtClaimsSet) {
                listOf(issuer, subject, getClaim("roles")) shouldBe listOf("awf", "ines", listOf("awf_runner"))
                Duration.ofMillis(expirationTime.time - issueTime.time).plusMinutes(30).toHours() shouldBe 2
            }
        }
    }

    context("a mistake is named") {
        withData(
            "key generate a" to "--role",
            "key generate a --role admn" to "did you mean 'admin'",
            "key generate a/b --role admin" to "'name' must be",
            "key generate a --role admin --expires soon" to "such as 90d",
            "token --subject a --role admin --ttl 0" to "such as 90d",
            "token --subject a --role admin" to "'auth.jwt' is not in the configuration",
        ) { (words, message) -> project().awf("auth", *words.split(' ').toTypedArray()).exits(1).says(message) }
    }
})
