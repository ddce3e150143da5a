package dev.awf.server.internal.auth

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldMatch
import io.kotest.matchers.string.shouldNotContain
import kotlinx.coroutines.sync.Semaphore
import java.nio.file.Files
import java.nio.file.attribute.PosixFilePermissions
import kotlin.io.path.exists
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.readText
import kotlin.io.path.writeText

private const val KEYS = "keys: [{name: ci, key_env: ONE, roles: runner, expires_at: 2030-01-02}, {name: boss, key_env: TWO, roles: admin}]"

private fun Guarded.generate(body: String) = with("second-secret", "POST /api/auth/keys", body)

class ApiKeysTest : FunSpec({
    test("a configured key has its role and those below it, until it expires") {
        configured("api_keys: {$KEYS}").run {
            serve {
                send("GET /healthz").has(200)
                send("GET /api/nowhere").refuses(401, "authentication required").headers["www-authenticate"] shouldBe "Bearer realm=\"awf\""
                with("wrong-secret").isInvalid().headers["www-authenticate"] shouldBe "Bearer realm=\"awf\", error=\"invalid_token\""
                send("GET /api/auth/me", "X-API-Key: first-secret").body.run { listOf("user_id", "email", "auth_type").map(::text) } shouldBe
                    listOf("apikey:ci", "ci@apikey.local", "apikey")
                send("GET /api/viewer", "Authorization: bearer first-secret").has(200)
                with("first-secret", "GET /api/runner").has(200)
                with("first-secret", "GET /api/admin").refuses(403, "requires role admin")
                with("awf_${"0".repeat(12)}_${"0".repeat(64)}").isInvalid()
                clock.skip(86_400)
                send("GET /api/viewer", "X-API-Key: first-secret", "X-Request-Id: r-1").isExpired()
            }
            log.last() shouldContain "DEBUG: request r-1"
            "$log" shouldNotContain "-secret"
            storage.exists() shouldBe false
        }
    }

    test("an anonymous caller has its roles, but a wrong credential has none") {
        configured("allow_anonymous: true, api_keys: {}").serve {
            send("GET /api/auth/me").body.text("auth_type") shouldBe "anonymous"
            send("GET /api/viewer").has(200)
            send("GET /api/runner").refuses(403, "requires role runner")
            with("wrong", "GET /api/viewer").isInvalid()
        }
    }

    test("other headers and a file") {
        configured("bearer_header: X-Token, api_keys: {header: X-Key, keys: [{name: f, key_file: key.txt, roles: viewer}]}").run {
            folder.resolve("key.txt").writeText("in-a-file\r\n")
            serve {
                for (header in listOf("X-Token: Bearer", "X-Token:", "X-Key:")) send("GET /api/viewer", "$header in-a-file").has(200)
                with("in-a-file").refuses(401, "authentication required")
            }
        }
    }

    test("a generated key is stored only as a hash, and works until it expires or is revoked") {
        configured("api_keys: {$KEYS}").run {
            serve {
                val key = generate("""{"name": "app", "roles": ["viewer"], "expires_at": "2030-01-01T02:00:00+01:00"}""").has(201).body.text("key")
                key shouldMatch "awf_[0-9a-f]{12}_[0-9a-f]{64}"
                with(key).body.text("user_id") shouldBe "apikey:app"
                val forged = key.dropLast(64) + "0".repeat(64)
                with(forged).isInvalid()
                storage.listDirectoryEntries().forEach { it.readText(Charsets.ISO_8859_1) shouldNotContain key.takeLast(64) }
                PosixFilePermissions.toString(Files.getPosixFilePermissions(storage.resolve("auth.db"))) shouldBe "rw-------"
                clock.skip(3600)
                with(key).isExpired()
                with(forged).isInvalid()
                with("second-secret", "GET /api/auth/keys").body.children("keys").map { "${it["name"]} ${it["source"]} ${it["expired"]}" } shouldBe
                    listOf("app database true", "boss file false", "ci file false")
                for (name in listOf("app", "ci")) generate("""{"name": "$name", "roles": ["admin"]}""").has(409)
                with("second-secret", "DELETE /api/auth/keys/app").has(204)
                with(key).isInvalid()
                with("second-secret", "DELETE /api/auth/keys/app").has(404)
                with("second-secret", "DELETE /api/auth/keys/ci").has(409).text shouldContain "remove it from auth.api_keys.keys"
            }
        }
    }

    test("another connection's keys count at once, though a verified key is remembered") {
        configured("api_keys: {}").run {
            serve {
                with("awf_${"0".repeat(12)}_${"0".repeat(64)}").isInvalid()
                val key = "${admin.generate("late", listOf("viewer"), null, null, null)["key"]}"
                val stream = with(key, "GET /api/executions/a/events?hold").opens()
                admin.revoke("late")
                with(key).isInvalid()
                stream.ends()
            }
        }
    }

    context("a bad request for a key names its field") {
        withData(
            """{"name": "a/b", "roles": ["admin"]}""" to "body.name",
            """{"name": "a", "roles": []}""" to "body.roles",
            """{"name": "a", "roles": ["admn"]}""" to "did you mean 'admin'",
            """{"name": "a", "roles": ["admin"], "expires_at": "soon"}""" to "body.expires_at",
            """{"name": "a", "roles": ["admin"], "description": "a\nb"}""" to "body.description",
        ) { (body, named) -> configured("api_keys: {$KEYS}").serve { generate(body).has(422).text shouldContain named } }
    }

    test("with every turn at bcrypt taken, only a key that was verified lately gets through") {
        val (clock, turns) = SetClock() to Semaphore(1)
        val (check, hash) = SecretCheck(clock, turns) to SecretCheck.hash("right")
        check.matches("wrong", hash) shouldBe false
        check.matches("right", hash) shouldBe true
        turns.acquire()
        clock.skip(299)
        check.matches("right", hash) shouldBe true
        clock.skip(1)
        shouldThrow<Refusal> { check.matches("right", hash) }.kind.problem().status shouldBe 429
        turns.availablePermits shouldBe 0
    }
})
