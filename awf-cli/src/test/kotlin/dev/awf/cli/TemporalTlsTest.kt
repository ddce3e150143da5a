package dev.awf.cli

import io.grpc.Metadata
import io.grpc.ServerCall
import io.grpc.ServerCallHandler
import io.grpc.ServerInterceptor
import io.grpc.Status
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder
import io.grpc.netty.shaded.io.netty.handler.ssl.ClientAuth
import io.grpc.stub.StreamObserver
import io.kotest.core.spec.style.FunSpec
import io.temporal.api.workflowservice.v1.DescribeNamespaceRequest
import io.temporal.api.workflowservice.v1.DescribeNamespaceResponse
import io.temporal.api.workflowservice.v1.GetSystemInfoRequest
import io.temporal.api.workflowservice.v1.GetSystemInfoResponse
import io.temporal.api.workflowservice.v1.ListWorkflowExecutionsRequest
import io.temporal.api.workflowservice.v1.ListWorkflowExecutionsResponse
import io.temporal.api.workflowservice.v1.WorkflowServiceGrpc
import java.net.InetSocketAddress

/** A hosted Temporal with no runs, which wants TLS and perhaps a key. The development server has neither. */
private class Hosted(project: Project, clientAuth: ClientAuth, private val apiKey: String?) :
    WorkflowServiceGrpc.WorkflowServiceImplBase(),
    ServerInterceptor,
    AutoCloseable {
    private fun Project.pem(name: String) = dir.resolve(name).toFile()

    private val server = NettyServerBuilder.forAddress(InetSocketAddress("127.0.0.1", 0))
        .sslContext(
            GrpcSslContexts.forServer(
                project.pem("server.pem"),
                project.pem("server.key"),
            ).trustManager(project.pem("client.pem")).clientAuth(clientAuth).build(),
        )
        .addService(this).intercept(this).build().start()
    val history = arrayOf("history", "--temporal", "127.0.0.1:${server.port}")

    override fun <Q, A> interceptCall(call: ServerCall<Q, A>, headers: Metadata, next: ServerCallHandler<Q, A>): ServerCall.Listener<Q> =
        if (headers.get(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER)) == apiKey?.let { "Bearer $it" }) {
            next.startCall(call, headers)
        } else {
            object : ServerCall.Listener<Q>() {}.also { call.close(Status.UNAUTHENTICATED.withDescription("unknown key"), Metadata()) }
        }

    private fun <T> StreamObserver<T>.give(answer: T) = onNext(answer).also { onCompleted() }

    override fun getSystemInfo(request: GetSystemInfoRequest, to: StreamObserver<GetSystemInfoResponse>) = to.give(GetSystemInfoResponse.getDefaultInstance())

    override fun describeNamespace(request: DescribeNamespaceRequest, to: StreamObserver<DescribeNamespaceResponse>) =
        if (request.namespace == "default") to.give(DescribeNamespaceResponse.getDefaultInstance()) else to.onError(Status.NOT_FOUND.asException())

    override fun listWorkflowExecutions(request: ListWorkflowExecutionsRequest, to: StreamObserver<ListWorkflowExecutionsResponse>) =
        to.give(ListWorkflowExecutionsResponse.getDefaultInstance())

    override fun close() {
        server.shutdownNow()
    }
}

class TemporalTlsTest : FunSpec({
    fun certified() = project().apply {
        env["AWF_TEMPORAL_KEYS"] = TEST_KEY
        for (name in listOf("server", "client")) {
            sh(
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=$name -addext subjectAltName=IP:127.0.0.1 -keyout $name.key -out $name.pem",
            )
        }
    }

    test("the server must be trusted, and may ask for a certificate").config(enabledOrReasonIf = { needs("openssl") }) {
        certified().run {
            Hosted(this, ClientAuth.REQUIRE, null).use {
                val own = arrayOf("--temporal-cert", "client.pem", "--temporal-key", "client.key")
                awf(*it.history, *own, "--temporal-ca", "server.pem").exits(0).says("No runs")
                awf(*it.history, *own, "--temporal-ca", "server.pem", "--namespace", "other").exits(1).says("has no namespace 'other'")
                awf(*it.history, *own).exits(4).says("cannot reach Temporal", "certif")
                awf(*it.history, "--temporal-ca", "server.pem").exits(4)
                awf(*it.history).exits(4).says("--temporal-tls")
            }
        }
    }

    test("an API key is sent, and only over TLS").config(enabledOrReasonIf = { needs("openssl") }) {
        certified().run {
            Hosted(this, ClientAuth.NONE, "right").use {
                env["TEMPORAL_API_KEY"] = "right"
                awf(*it.history, "--temporal-ca", "server.pem").exits(0)
                awf(*it.history).exits(4).says("certification path")
                env["TEMPORAL_API_KEY"] = "wrong"
                awf(*it.history, "--temporal-ca", "server.pem").exits(4).says("unknown key", "check TEMPORAL_API_KEY")
            }
        }
    }
})
