package dev.awf.cli.internal

import dev.awf.internal.output.Channel
import dev.awf.internal.output.Lines

/** Prints one attempt's output in whole lines: as they come, or all together at its end. */
internal class StepOutput(private val console: Console, private val mode: OutputMode) {
    private val held = ArrayList<Pair<Channel, String>>()
    private var heldChars = 0
    private val streams = Channel.entries.associate { it.label() to Lines(MAX_LINE_CHARS) { line -> accept(it, line) } }

    fun add(stream: String, text: String) = streams.getValue(stream).add(text)

    fun end() {
        streams.values.forEach(Lines::end)
        release()
    }

    private fun accept(channel: Channel, line: String) {
        held += channel to line
        heldChars += line.length + 1
        if (mode == OutputMode.STREAMING || heldChars > MAX_HELD_CHARS) release()
    }

    private fun release() {
        for ((channel, line) in held) {
            if (channel == Channel.STDOUT) console.out("[OUT] $line") else console.err("[ERR] $line")
        }
        held.clear()
        heldChars = 0
    }

    private companion object {
        const val MAX_LINE_CHARS = 1 shl 20

        /** Past this, buffered output is printed early rather than fill the memory. */
        const val MAX_HELD_CHARS = 8 shl 20
    }
}
