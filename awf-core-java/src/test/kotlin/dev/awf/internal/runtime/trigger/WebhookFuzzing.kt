package dev.awf.internal.runtime.trigger

import dev.awf.internal.language.model.Trigger.Signature
import java.time.Clock
import java.time.Instant
import java.time.ZoneOffset

/** The corpus is signed with this secret at this second, for the body `{}`. */
private const val SECRET = "c2VjcmV0"
private const val SIGNED_AT = 1_800_000_000L

/** The text is a delivery's headers. What proves one delivery proves none with another secret or body, or a day later. */
fun fuzzWebhookHeaders(text: String) {
    val headers = text.lines().associate { it.substringBefore(':') to it.substringAfter(':') }
    for (scheme in Signature.entries) {
        fun holds(secret: String = SECRET, body: String = "{}", at: Long = SIGNED_AT) =
            WebhookProof(scheme, secret, Clock.fixed(Instant.ofEpochSecond(at), ZoneOffset.UTC)).holdsFor(WebhookRequest(body.encodeToByteArray(), headers))
        if (!holds()) continue
        check(!holds(secret = "b3RoZXIh")) { "$scheme holds for another secret" }
        check(scheme == Signature.GITLAB || !holds(body = "{} ")) { "$scheme holds for another body" }
        check(scheme !in setOf(Signature.STRIPE, Signature.SLACK, Signature.STANDARD) || !holds(at = SIGNED_AT + 86_400)) { "$scheme holds a day later" }
    }
}
