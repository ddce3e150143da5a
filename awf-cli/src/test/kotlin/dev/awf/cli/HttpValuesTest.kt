package dev.awf.cli

import dev.awf.cli.MockServer.Reply
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldNotContain

class HttpValuesTest : FunSpec({
    fun MockedServices.get(url: String, x: String) = server.url.substringAfterLast(':').let { port ->
        state("type: http, url: '${url.replace("PORT", port)}'", x.replace("PORT", port))
    }
    val base = "{{.env.API_URL}}"

    context("a value stays text in its part of a URL") {
        withData(
            nameFn = { "${it.first} with ${it.second}" },
            Triple("$base/u/{{.inputs.x}}/posts", "a b?admin=1#é", "/u/a%20b%3Fadmin%3D1%23%C3%A9/posts"),
            Triple("$base/repos/{{.inputs.x}}", "acme/shop..js", "/repos/acme/shop..js"),
            Triple("$base/u/{{.inputs.x}}", "%2e%2e", "/u/%252e%252e"),
            Triple("$base/s?q={{.inputs.x}}&p=1", "a&admin=1+../..", "/s?q=a%26admin%3D1%2B..%2F..&p=1"),
            Triple("$base/s?q={{urlquery .inputs.x}}", "a b&c", "/s?q=a+b%26c"),
            Triple("$base/s?{{raw .inputs.x}}", "a=1&b=2", "/s?a=1&b=2"),
            Triple("$base{{.inputs.x}}", "/a/b?c", "/a/b%3Fc"),
            Triple("{{.inputs.x}}", "http://127.0.0.1:PORT/a%20b?c=1&d=2\n", "/a%20b?c=1&d=2"),
            Triple("{{.inputs.x}}/items", "http://127.0.0.1:PORT/v1", "/v1/items"),
            Triple("http://{{.inputs.x}}/items", "127.0.0.1:PORT", "/items"),
            Triple("http://127.0.0.1:{{.inputs.x}}/items", "PORT", "/items"),
            Triple("{{.inputs.x}}://127.0.0.1:PORT/items", "http", "/items"),
        ) { (url, x, expected) ->
            services(Reply()) {
                get(url, x).exits(0)
                sent shouldBe listOf("GET $expected")
            }
        }
    }

    // Each of these would reach the mock, were it pasted.
    context("a value that would climb the path or change the host is refused") {
        withData(
            nameFn = { "${it.first} with ${it.second}" },
            "$base/u/{{.inputs.x}}/posts" to "..",
            "$base/u/{{.inputs.x}}" to "a/../../admin",
            "$base/u/{{.inputs.x}}" to "..\\admin",
            "$base/u/.{{.inputs.x}}/a" to ".",
            "$base/u/{{.inputs.x}}{{.inputs.x}}/a" to ".",
            "$base/u/{{urlquery .inputs.x}}" to "../admin",
            "$base{{.inputs.x}}" to "@127.0.0.1:PORT/",
            "http://127.0.0.1{{.inputs.x}}/a" to ":PORT",
            "http://{{.inputs.x}}.localhost/a" to "127.0.0.1:PORT/",
            "http://127.0.0.1:{{.inputs.x}}/a" to "1@127.0.0.1:PORT",
            "{{.inputs.x}}://localhost/a" to "http://127.0.0.1:PORT/?",
        ) { (url, x) ->
            services(Reply()) {
                get(url, x).exits(3).says("BAD_INPUT", "state 'a'", "a value in the URL")
                sent.shouldBeEmpty()
            }
        }
    }

    test("a password in a URL may hold any character") {
        services(Reply()) {
            get("http://ann:{{.inputs.x}}@127.0.0.1:PORT/", "p@/s").exits(0)
            server.seen.single().headers["authorization"] shouldBe "Basic YW5uOnBAL3M="
        }
    }

    test("a value in a header cannot end the author's quotes or add a cookie") {
        services(Reply()) {
            fun send(header: String, x: String) = state("type: http, url: '$base', headers: {X-A: '$header'}", x)
            send("file; name=\"{{.inputs.x}}\"", "a\"; b=\\").exits(0)
            send("{{.inputs.x}}", "a=1; b=2").exits(0)
            send("id={{.inputs.x}}", "1; admin=1").exits(3).says("BAD_INPUT", "X-A")
            send("{{.inputs.x}}", "é").exits(3).says("BAD_INPUT", "ASCII")
            server.seen.map { it.headers["x-a"] } shouldBe listOf("file; name=\"a\\\"; b=\\\\\"", "a=1; b=2")
        }
    }

    test("only the short form fails on a 5xx, and a retry waits as long as the server asks") {
        services(Reply(status = 503, headers = mapOf("Retry-After" to "1")), Reply()) { waitsBeforeRetry("type: http, url: '$base'") }
        services(Reply(status = 503)) {
            state("type: http, url: '$base'").exits(3).says("EXECUTION.OPERATION.FAILED", "503")
            state("type: http, url: '$base', retryable_status_codes: []").exits(0)
            state("type: operation, operation: http.request, inputs: {url: '$base'}").exits(0)
        }
    }

    test("a bad URL is reported, without the start of a secret in it") {
        services(Reply()) {
            project.env["A_TOKEN"] = "hush".repeat(50)
            state("type: http, url: 'nowhere/{{raw .env.A_TOKEN}}'").exits(3).says("BAD_INPUT", "http or https").err shouldNotContain "hush"
            project.workflow("a: {type: http, url: items, on_success: done}").awf("validate", "--strict", "w").exits(2).says("http or https")
        }
    }
})
