package dev.awf.server

import com.sun.net.httpserver.HttpServer
import dev.awf.Awf
import dev.awf.dsl.run
import dev.awf.dsl.then
import dev.awf.dsl.workflow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import io.opentelemetry.extension.kotlin.asContextElement
import io.opentelemetry.sdk.OpenTelemetrySdk
import io.opentelemetry.sdk.common.CompletableResultCode
import io.opentelemetry.sdk.trace.SdkTracerProvider
import io.opentelemetry.sdk.trace.data.SpanData
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor
import io.opentelemetry.sdk.trace.export.SpanExporter
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import java.net.InetAddress
import java.net.InetSocketAddress
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CopyOnWriteArrayList

private class Kept : SpanExporter {
    val spans = CopyOnWriteArrayList<SpanData>()

    override fun export(spans: Collection<SpanData>): CompletableResultCode = flush().also { this.spans += spans }

    override fun flush(): CompletableResultCode = CompletableResultCode.ofSuccess()

    override fun shutdown() = flush()
}

class TracingTest : FunSpec({
    test("a program's trace goes on through coroutines, branches, processes and HTTP, with no secret or output in it") {
        val kept = Kept()
        val sdk = OpenTelemetrySdk.builder().setTracerProvider(SdkTracerProvider.builder().addSpanProcessor(SimpleSpanProcessor.create(kept)).build()).build()
        val tracer = sdk.getTracer("app")
        val header = CompletableFuture<String>()
        val service = HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0).apply {
            createContext("/") { it.use { header.complete(it.requestHeaders.getFirst("traceparent")).run { it.sendResponseHeaders(204, -1) } } }
            start()
        }
        val traced = workflow("traced") {
            val pin by input<String> { secret() }
            val think by code { withContext(Dispatchers.Default) { tracer.spanBuilder("own").startSpan().end() } }
            val fetch by operation("http.request") { input("url", "http://127.0.0.1:${service.address.port}/") }
            val say by shell("echo '$pin' \$TRACEPARENT | tr a-z A-Z >&2; false")
            start(parallel(think, fetch, say) { bestEffort() }.named("all")) then success().named("done")
        }
        val caller = tracer.spanBuilder("caller").startSpan()
        val run = Awf.builder().openTelemetry(sdk).build().use { awf ->
            withContext(caller.asContextElement()) { awf.run(traced, "pin" to "quince") }.steps()
        }
        caller.end()
        service.stop(0)

        val byName = kept.spans.associateBy { it.name }
        fun ancestry(name: String) = generateSequence(byName[name]) { span -> kept.spans.find { it.spanId == span.parentSpanId } }.map { it.name }.toList()
        ancestry("own") shouldBe listOf("own", "step.think", "parallel", "workflow.run", "caller")
        header.get() shouldContain byName.getValue("plugin.rpc").spanId
        run.single { it.name() == "say" }.stderr().lowercase() shouldContain byName.getValue("shell.execute").spanId
        "${kept.spans}".lowercase() shouldNotContain "quince"
    }
})
