package dev.awf.server

import dev.awf.Awf
import dev.awf.dsl.then
import dev.awf.dsl.workflow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.ktor.server.application.install
import io.ktor.server.engine.embeddedServer
import io.ktor.server.netty.Netty
import io.ktor.server.plugins.compression.Compression
import io.ktor.server.plugins.compression.gzip
import io.ktor.server.plugins.compression.minimumSize
import io.ktor.server.routing.routing
import java.net.URI
import java.net.http.HttpClient
import java.net.http.HttpRequest
import java.net.http.HttpResponse

class EmbeddedEventsTest : FunSpec({
    test("an application that compresses its answers leaves the stream of events as it is") {
        val greet = workflow("greet") {
            val say by code { "hello" }
            val done by success()
            start(say) then done
        }
        val folder = tempdir()
        Awf.builder().workingDirectory(folder.toPath()).env("HOME", "$folder").workflow(greet).build().use { awf ->
            val id = awf.start(greet).id()
            val server = embeddedServer(Netty, port = 0, host = "127.0.0.1") {
                install(Compression) { gzip { minimumSize(1024) } }
                routing { awf(awf) }
            }.start()
            try {
                val port = server.engine.resolvedConnectors().single().port
                val request = HttpRequest.newBuilder(URI("http://127.0.0.1:$port/api/executions/$id/events")).header("Accept-Encoding", "gzip")
                val answer = HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString())
                answer.headers().allValues("Content-Encoding") shouldBe emptyList()
                answer.headers().allValues("Content-Type") shouldBe listOf("text/event-stream")
                answer.body() shouldContain "event: step.completed"
            } finally {
                server.stop(0, 0)
            }
        }
    }
})
