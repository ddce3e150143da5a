package dev.awf.cli.internal.context

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.base.concurrent.Threads
import dev.awf.internal.base.process.ChildProcess
import dev.awf.internal.base.source.Source
import dev.awf.internal.journal.sqlite.SqliteJournal
import java.util.concurrent.CountDownLatch
import java.util.logging.Logger

/**
 * Loads the slow libraries on a background thread, in the order in which the main thread will need them. A second
 * background thread would only take the main thread's core.
 */
internal object Preload {
    /** From this version on, `System.exit` asks for a logger. */
    private const val FIRST_JAVA_TO_LOG_EXIT = 21

    private var searching: CountDownLatch? = null

    fun start(args: Array<String>) {
        val runs = "run" in args || "resume" in args || "rerun" in args
        val exitLogs = Runtime.version().feature() >= FIRST_JAVA_TO_LOG_EXIT
        if (!runs && !exitLogs) return
        val searched = CountDownLatch(1).also { searching = it }
        Threads.start("awf-preload") {
            // What fails here fails again where it is needed, and is reported there.
            runCatching { Logger.getLogger("dev.awf") } // For JNA, and for the next line.
            if (exitLogs) runCatching { System.LoggerFinder.getLoggerFinder() }
            searched.countDown()
            if (runs) prepareRun(args)
        }
    }

    private fun prepareRun(args: Array<String>) {
        runCatching { KamlParser.parse(Source("", "a: {b: ['c']}")) }
        if (!Storage.seemsRemote(args, System.getenv())) runCatching { SqliteJournal.prepare() }
        runCatching { ChildProcess.prepare() }
    }

    /**
     * Puts the rest of the libraries on the class path: the launcher starts with only what a plain run needs. It waits
     * for the JDK's logging, which searches the whole class path for a service and would open every jar.
     */
    fun addLibraries() {
        val index = System.clearProperty("awf.libraries") ?: return
        searching?.await()
        val classes = ClassLoader.getSystemClassLoader()
        classes.javaClass.getDeclaredMethod("appendToClassPathForInstrumentation", String::class.java)
            .apply { isAccessible = true }
            .invoke(classes, index)
    }
}
