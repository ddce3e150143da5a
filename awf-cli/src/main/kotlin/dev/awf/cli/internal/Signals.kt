package dev.awf.cli.internal

import dev.awf.internal.run.StopSwitch
import sun.misc.Signal

/** Makes Ctrl+C, SIGTERM and a closed terminal cancel the run, which then exits as a shell would report. */
internal object Signals {
    private const val SIGNALLED = 128

    fun stopSwitch(): StopSwitch {
        val stop = StopSwitch()
        for (name in listOf("INT", "TERM", "HUP")) {
            Signal.handle(Signal(name)) { signal -> stop.stop(SIGNALLED + signal.number) }
        }
        return stop
    }
}
