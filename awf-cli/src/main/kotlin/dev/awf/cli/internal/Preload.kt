package dev.awf.cli.internal

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.concurrent.Threads
import dev.awf.internal.journal.SqliteJournal
import dev.awf.internal.process.ChildProcess
import dev.awf.internal.source.Source

/** Gets the slow libraries loaded on another core, while the main thread is still reading its arguments. */
internal object Preload {
    fun start() {
        inBackground { SqliteJournal.prepare() }
        inBackground {
            KamlParser.parse(Source("", "a: {b: ['c']}"))
            ChildProcess.prepare()
        }
    }

    /** What fails here fails again where it is needed, and is reported there. */
    private fun inBackground(load: () -> Unit) = Threads.start("awf-preload") { runCatching(load) }
}
