package dev.awf.server.internal.routes

import dev.awf.internal.base.value.Schemas
import dev.awf.internal.journal.Journal
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.runtime.RunService
import dev.awf.internal.runtime.events.Subscriptions
import dev.awf.server.internal.web.AccessControl
import dev.awf.server.internal.web.Api
import dev.awf.server.internal.web.Endpoint
import dev.awf.server.internal.web.NOT_FOUND
import dev.awf.server.internal.web.Parameter
import dev.awf.server.internal.web.Request
import dev.awf.server.internal.web.Role
import io.ktor.http.ContentType
import io.ktor.http.HttpHeaders
import io.ktor.http.HttpStatusCode
import io.ktor.server.response.header
import io.ktor.server.response.respond
import io.ktor.server.sse.SSEServerContent
import io.ktor.server.sse.ServerSSESession
import io.ktor.sse.ServerSentEvent
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeout
import kotlinx.coroutines.withTimeoutOrNull
import kotlinx.coroutines.yield
import java.util.concurrent.ConcurrentHashMap
import kotlin.time.Duration
import kotlin.time.Duration.Companion.seconds
import kotlin.time.TimeSource

/** Streams runs' events. Each subscriber reads the journal at its own pace, so one that is slow holds nothing up. */
internal class EventRoutes(
    private val service: RunService,
    private val access: AccessControl,
    private val heartbeat: Duration,
) {
    private val subscriptions = Subscriptions(service::runs, service.eventBus())
    private val wakers = ConcurrentHashMap.newKeySet<Channel<Unit>>()

    /** Few at a time, or a thousand subscribers would keep the runs themselves from the database. */
    private val reading = Dispatchers.IO.limitedParallelism(2)

    @Volatile
    private var finishing = false

    fun subscribers(): Int = wakers.size

    /** Has every stream close once it has sent what is stored. */
    fun finish() {
        finishing = true
        wakers.forEach { it.trySend(Unit) }
    }

    fun addTo(api: Api) = api.raw(
        Endpoint(
            "GET $EXECUTION/events",
            "Follow a run",
            Role.VIEWER,
            parameters = listOf(NAMES, LAST_EVENT),
            errors = listOf(NOT_FOUND),
            mediaType = "text/event-stream",
        ),
    ) { subscribe(this) }

    private suspend fun subscribe(request: Request) {
        val runs = service.runs()
        val run = request.execution(service)
        val named = request.get(NAMES, "true or false", String::toBooleanStrictOrNull) ?: true
        val seen = maxOf(request[LAST_EVENT]?.toLongOrNull() ?: 0, runs.journal.alias(request.path("id"))?.seq ?: 0)
        val last = runs.journal.lastSeq(run.id)
        if (run.end != null && seen >= last) return request.call.respond(HttpStatusCode.NoContent)
        request.call.response.header(HttpHeaders.CacheControl, "no-cache")
        // Ktor's Compression, in a program's own application, would hold events back unless it saw this header.
        request.call.response.header(HttpHeaders.ContentType, "${ContentType.Text.EventStream}")
        request.call.response.header("X-Accel-Buffering", "no")
        val stream = Stream(run, request.path("id"), minOf(seen, last), named)
        val call = request.call
        call.respond(SSEServerContent(call, { access.whileValid(call) { stream.sendTo(this) } }))
    }

    private inner class Stream(
        private val run: RunRecord,
        private val name: String,
        private val seen: Long,
        private val named: Boolean,
    ) {
        private val wake = Channel<Unit>(Channel.CONFLATED)
        private var nextPing = TimeSource.Monotonic.markNow()

        suspend fun sendTo(session: ServerSSESession) = withContext(reading) {
            wakers += wake
            try {
                subscriptions.open(run, name, seen) { wake.trySend(Unit) }.use { follow(it, session) }
            } finally {
                wakers -= wake
            }
        }

        private suspend fun follow(subscription: Subscriptions.Subscription, session: ServerSSESession) {
            val tail = subscription.tail()
            nextPing += heartbeat
            while (!tail.isOver && !service.isClosed) {
                val isLastLook = finishing
                tail.next().forEach { send(session, frame(it, subscription.json(it))) }
                if (tail.hasMore()) yield()
                if (tail.isOver || tail.hasMore()) continue
                if (isLastLook) return
                val woken = withTimeoutOrNull(-nextPing.elapsedNow()) { wake.receive() }
                if (woken == null) send(session, ServerSentEvent(comments = "ping"))
            }
        }

        private fun frame(event: Journal.Numbered, json: String): ServerSentEvent {
            val kind = if (named) event.event.kind.id() else null
            return ServerSentEvent(json, kind, id = if (event.loose) null else "${event.seq}")
        }

        private suspend fun send(session: ServerSSESession, event: ServerSentEvent) {
            withTimeout(STALLED) { session.send(event) }
            nextPing = TimeSource.Monotonic.markNow() + heartbeat
        }
    }

    private companion object {
        val STALLED = 60.seconds
        val NAMES =
            Parameter("names", "With false, frames have no event: line, and so reach onmessage", Schemas.of("boolean"))
        val LAST_EVENT = Parameter("Last-Event-ID", "Start after this event", place = "header")
    }
}
