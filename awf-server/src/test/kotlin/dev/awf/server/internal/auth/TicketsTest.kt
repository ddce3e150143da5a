package dev.awf.server.internal.auth

import dev.awf.server.auth.Principal
import dev.awf.server.internal.web.HttpProblem
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

private const val KEY = "keys: [{name: ci, key_env: ONE, roles: admin, expires_at: '2030-01-01T01:00:00Z'}]"
private const val EVENTS = "GET /api/executions/a/events"

private fun Guarded.ticket() = with("first-secret", "POST /api/executions/a/events/ticket").has(200).body

class TicketsTest : FunSpec({
    test("a ticket opens one stream and nothing else, and lapses unused") {
        configured("api_keys: {$KEY}").run {
            serve {
                val (ticket, unused) = List(2) { ticket().also { it.text("expires_at") shouldBe "2030-01-01T00:01:00Z" }.text("ticket") }
                send("$EVENTS?ticket=$ticket").opens()
                send("GET /api/executions/b/events?ticket=$ticket&id=a").isInvalid()
                send("GET /api/viewer?ticket=$ticket&id=a").has(401)
                send("POST /api/executions/a/events/ticket?ticket=$ticket").has(401)
                with(ticket, EVENTS).isInvalid()
                send("$EVENTS?api_key=first-secret").has(401)
                clock.skip(60)
                send("$EVENTS?ticket=$unused").isInvalid()
            }
        }
    }

    test("a ticket lasts while it is connected, and ends with its credential") {
        configured("api_keys: {$KEY}").run {
            serve {
                val route = "$EVENTS?ticket=${ticket().text("ticket")}"
                val stream = send("$route&hold").opens()
                clock.skip(3599)
                send(route).opens()
                clock.skip(1)
                stream.ends()
                send(route).isExpired()
            }
        }
    }

    test("a ticket lapses a minute after it was last disconnected, which makes room for another") {
        val (clock, grant) = SetClock() to Grant(Principal("ines"))
        val tickets = Tickets(clock, mostPerUser = 1)
        val value = tickets.issue(grant, "a").ticket
        tickets.find(value, "a").during { clock.skip(1000) }
        clock.skip(59)
        tickets.find(value, "a").grant shouldBe grant
        shouldThrow<HttpProblem> { tickets.issue(grant, "a") }.status shouldBe 429
        clock.skip(1)
        shouldThrow<Refusal> { tickets.find(value, "a") }
        tickets.find(tickets.issue(grant, "b").ticket, "b").run shouldBe "b"
    }

    test("the query parameter takes a key on the stream alone, and no token") {
        configured("api_keys: {query_param: api_key, $KEY}, jwt: {issuer: awf, signing_key_env: SIGNER}").run {
            serve {
                send("$EVENTS?api_key=first-secret").opens()
                send("GET /api/viewer?api_key=first-secret").has(401)
                val token = admin.token("ines", listOf("admin"), clock.now.plusSeconds(60))
                with(token, EVENTS).opens()
                send("$EVENTS?api_key=$token").isInvalid()
            }
        }
    }
})
