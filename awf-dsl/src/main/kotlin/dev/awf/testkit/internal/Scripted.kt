package dev.awf.testkit.internal

import java.time.Duration

/** What a stub does: it takes [time], then gives [text] as its output or, with an [exitCode], as its error. */
public data class Scripted(val text: String, val exitCode: Int = 0, val time: Duration = Duration.ZERO)
