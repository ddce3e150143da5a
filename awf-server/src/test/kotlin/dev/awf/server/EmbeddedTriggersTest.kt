package dev.awf.server

import dev.awf.Awf
import dev.awf.dsl.then
import dev.awf.dsl.workflow
import dev.awf.internal.facade.Facades
import dev.awf.internal.journal.RunQuery
import io.kotest.assertions.nondeterministic.continually
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.ktor.server.engine.embeddedServer
import io.ktor.server.netty.Netty
import io.ktor.server.routing.route
import io.ktor.server.routing.routing
import java.net.URI
import java.net.http.HttpClient
import java.net.http.HttpRequest
import java.net.http.HttpResponse
import java.util.HexFormat
import java.util.concurrent.LinkedBlockingQueue
import java.util.concurrent.TimeUnit
import javax.crypto.Mac
import javax.crypto.spec.SecretKeySpec
import kotlin.time.Duration.Companion.milliseconds

class EmbeddedTriggersTest : FunSpec({
    test("the triggers of a program's workflows fire while its routes are up, with no storage") {
        val heard = LinkedBlockingQueue<String>()
        val greet = workflow("greet") {
            val who by input<String>()
            cron("@every 1s") { input(who, "{{clock}}") }
            webhook("greetings", secretEnv = "GREET_PASS") { inputFrom(who, body("sender", "full name")) }
            val say by code { heard.add(who.value) }
            val done by success()
            start(say) then done
        }
        val folder = tempdir()
        Awf.builder().workingDirectory(folder.toPath()).env("HOME", "$folder").env("GREET_PASS", "blackcurrant").workflow(greet).build().use { awf ->
            val server = embeddedServer(Netty, port = 0, host = "127.0.0.1") {
                routing { route("/flows") { awf(awf, Auth { apiKeys() }) } }
            }.start()
            try {
                val url = "http://127.0.0.1:${server.engine.resolvedConnectors().single().port}/flows/api"
                fun status(request: HttpRequest.Builder) = HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.discarding()).statusCode()
                val body = """{"sender": {"full name": "Ines"}}"""
                val mac = Mac.getInstance("HmacSHA256").apply { init(SecretKeySpec("blackcurrant".toByteArray(), algorithm)) }
                val delivery = HttpRequest.newBuilder(URI("$url/hooks/greetings")).POST(HttpRequest.BodyPublishers.ofString(body))
                    .header("Content-Type", "application/json")
                    .header("X-AWF-Signature", "sha256=" + HexFormat.of().formatHex(mac.doFinal(body.toByteArray())))

                heard.poll(1, TimeUnit.MINUTES) shouldBe "{{clock}}"
                status(HttpRequest.newBuilder(URI("$url/triggers"))) shouldBe 401
                List(2) { status(delivery) } shouldBe listOf(202, 200)
                generateSequence { heard.poll(1, TimeUnit.MINUTES) }.take(60).first { it != "{{clock}}" } shouldBe "Ines"
            } finally {
                server.stop(0, 0)
            }
            val stored = storedRuns(awf)
            continually(1500.milliseconds) { storedRuns(awf) shouldBe stored }
        }
        folder.list().orEmpty().shouldBeEmpty()
    }
})

private fun storedRuns(awf: Awf) = Facades.behind(awf).runs().journal.find(RunQuery()).size
