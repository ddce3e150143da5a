package dev.awf.internal.fuzz

import dev.awf.internal.base.libpq.PostgresSettings
import dev.awf.internal.base.libpq.StoreUrl
import dev.awf.internal.base.trace.TraceContext
import java.net.URLEncoder
import java.nio.file.Path

private val DRIVER_URL = Regex("jdbc:postgresql://[\\w.:,\\[\\]-]+/[\\w.*%+-]*")

/** A URL is shown without its passwords and otherwise means the same, and nothing in it becomes a parameter of the driver's URL. */
fun fuzzPostgresUrl(text: String) {
    val password = text.replace("\u0000", "")
    val encoded = URLEncoder.encode(password, Charsets.UTF_8).replace("+", "%20")
    val withPassword = StoreUrl.parse("postgresql://ann:$encoded@db/orders")
    check(withPassword.server.parameters["password"].orEmpty() == password && "$withPassword" == "postgresql://ann@db:5432/orders")

    val url = unlessRefused(text) { StoreUrl.parse(text) } ?: return
    val shown = StoreUrl.parse("$url")
    check(shown.folderName() == url.folderName() && shown.poolSize == url.poolSize) { "$url is read again as $shown" }
    check(shown.server.parameters == url.server.parameters - "password" - "sslpassword") { "$url has ${shown.server.parameters}" }
    val settings = unlessRefused(text) { PostgresSettings(url.server, emptyMap(), Path.of("/nowhere")::resolve) } ?: return
    check(DRIVER_URL.matches(settings.url())) { "the driver gets ${settings.url()}" }
}

/** The lines are a caller's `traceparent` and `tracestate`, which bring no baggage along. */
fun fuzzTraceHeaders(text: String) {
    val sent = TraceContext.textOf(text.substringBefore('\n'), text.substringAfter('\n', ""))
    check(TraceContext.parse(sent).baggage.isEmpty()) { "baggage in $sent" }
    check(TraceContext.parse(TraceContext.parse(sent).withBaggage(text).text()).baggage == text) { "the baggage has changed" }
}
