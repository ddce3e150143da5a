package dev.awf.internal.fuzz

import dev.awf.internal.base.value.Durations
import dev.awf.internal.base.value.Times
import dev.awf.internal.base.value.Timestamps
import dev.awf.internal.journal.UsageQuery
import dev.awf.internal.language.model.Action
import java.nio.file.Path
import java.time.Duration

/** A duration can be written without loss. A wait's time is stored as less than a millisecond later, and never earlier. */
fun fuzzTimes(text: String) {
    Durations.parse(text)?.let { check(!it.isNegative && Durations.parse(Durations.formatExactly(it)) == it) { "$it is written inexactly" } }
    for (time in listOfNotNull(Action.Wait.moment(text), Timestamps.parseLoosely(text))) {
        val stored = checkNotNull(Times.parseRfc3339(Times.withMillis(Times.roundUp(time)))) { "$time cannot be read again" }
        check(stored >= time && Duration.between(time, stored) < Duration.ofMillis(1)) { "$time is stored as $stored" }
    }
}

/** The text is each part of a query. Its keys are distinct, and its times are ones that a store can compare. */
fun fuzzUsageQuery(text: String) {
    val keys = UsageQuery.Key.parse(text).orEmpty()
    check(keys == keys.distinct() && keys.all { it.label() in text }) { "read as $keys" }
    val time = Times.parseRfc3339(text) ?: return
    check(UsageQuery(Path.of("/"), time, time, keys).since.toEpochMilli() in 0..UsageQuery.NO_END.toEpochMilli())
}
