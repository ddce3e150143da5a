package dev.awf.cli.internal

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.concurrent.Threads
import dev.awf.internal.journal.SqliteJournal
import dev.awf.internal.process.ChildProcess
import dev.awf.internal.source.Source

/** Gets the slow libraries loaded on another core, while the main thread is still reading its arguments. */
internal object Preload {
    private val threads = ArrayList<Thread>()

    fun start() {
        inBackground { SqliteJournal.prepare() }
        inBackground {
            ChildProcess.prepare()
            KamlParser.parse(Source("", "a: {b: ['c']}"))
        }
    }

    /**
     * Puts the rest of the libraries on the class path: the launcher starts with only what a plain run needs. It waits
     * for the loading, during which the JDK searches the whole class path for services and would open every jar.
     */
    fun addLibraries() {
        val index = System.clearProperty("awf.libraries") ?: return
        threads.forEach(Threads::join)
        val classes = ClassLoader.getSystemClassLoader()
        classes.javaClass.getDeclaredMethod("appendToClassPathForInstrumentation", String::class.java)
            .apply { isAccessible = true }
            .invoke(classes, index)
    }

    /** What fails here fails again where it is needed, and is reported there. */
    private fun inBackground(load: () -> Unit) {
        threads += Threads.start("awf-preload") { runCatching(load) }
    }
}
