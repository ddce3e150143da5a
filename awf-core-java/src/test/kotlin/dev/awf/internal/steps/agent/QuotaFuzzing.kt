package dev.awf.internal.steps.agent

import dev.awf.internal.base.value.Times
import dev.awf.internal.steps.http.RetryAfter
import dev.awf.internal.steps.model.ServerErrors
import java.time.Duration
import java.time.Instant
import java.time.ZoneId

/** In the night when this zone's clocks go back. */
private val NOW = Instant.parse("2027-10-31T00:45:10Z")
private val ZONE = ZoneId.of("Europe/Berlin")

/** The text is a refusal's message and headers. A retry waits an hour at most, and the time of a reset can be stored. */
fun fuzzQuotaNotice(text: String) {
    for (wait in listOf(RetryAfter.parse(text), RetryAfter.parse("", text), RetryAfter.bounded(ServerErrors.waitIn(text)))) {
        check(wait in Duration.ZERO..Duration.ofHours(1)) { "it waits for $wait" }
    }
    check(!QuotaNotices.isAnswer(text, null) || QuotaNotices.isError(text)) { "a notice as an answer, but not as an error" }
    val reset = ResetTimes.`in`(text, NOW, ZONE) ?: return
    check(reset >= NOW || '|' in text) { "$reset has passed" }
    check(Times.parseRfc3339(Times.withMillis(reset)) == reset) { "$reset cannot be stored" }
}
