package dev.awf.cli.internal.context

import dev.awf.cli.internal.terminal.Console
import dev.awf.cli.internal.terminal.Display
import dev.awf.cli.internal.terminal.GlobalFlags
import dev.awf.cli.internal.terminal.Keyboard
import dev.awf.cli.internal.terminal.Streams
import dev.awf.cli.internal.terminal.readingFlag
import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.trace.TraceContext
import dev.awf.internal.journal.OwnerKind
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.language.project.Catalog
import dev.awf.internal.language.project.Config
import dev.awf.internal.language.project.Directories
import dev.awf.internal.loading.extension.Extensions
import dev.awf.internal.loading.load.Loader
import dev.awf.internal.runtime.RunService
import dev.awf.internal.runtime.events.RunReader
import dev.awf.internal.runtime.executor.AuditLog
import dev.awf.internal.runtime.executor.RuntimeServices
import dev.awf.internal.runtime.setup.RuntimeBuilder
import dev.awf.internal.runtime.setup.TraceTarget
import dev.awf.server.internal.Telemetry
import dev.awf.server.internal.temporal.Temporal
import java.nio.file.Path

/** What a command works with. The store is opened only if it is needed. */
internal class CommandContext(
    store: Storage,
    options: GlobalFlags,
    val streams: Streams,
    val config: Config,
) : AutoCloseable {
    val dirs: Directories = store.dirs
    val console = Console(streams, Display.of(options, config, dirs))
    private val keyboard by lazy { Keyboard(streams.input) }
    private var telemetry: AutoCloseable? = null
    private val classPath = options.classPath
    private val repeated = ArrayList<List<String>>()
    private val pool = store.pool()

    /** With PostgreSQL as the store, the folder for what stays on this machine. */
    val storage: Path = store.folder
    val isOnPostgres get() = pool != null

    /** Whether progress can be redrawn in place. */
    val canRedraw get() = console.outIsTerminal && dirs.environment["TERM"] != "dumb"

    /** The span of the program that started this command; empty if there is none. */
    val callerSpan: String
        get() = TraceContext.textOf(dirs.environment["TRACEPARENT"].orEmpty(), dirs.environment["TRACESTATE"])

    /** A command may change it until it first uses the [service]. */
    val runtime = RuntimeBuilder(OwnerKind.CLI, dirs, config) { KamlParser }
    val loader: Loader by lazy { runtime.loader(dirs.project()) }
    val catalog: Catalog get() = loader.catalog
    private val built = lazy { runtime.build { loader } }
    val service: RunService get() = built.value
    val runs: RunReader get() = service.runs()
    val suggested get() = SuggestedCommands(service, repeated)

    /** The server that `--temporal` names, for the flags that cannot be used with it. */
    var temporal: Temporal? = null
        private set

    /** Off, unless the command runs steps. */
    var tracing = TraceTarget.Flags("", null, null)

    init {
        config.warnings.forEach(console::warn)
        options.config?.let { repeatInHints("--config", it) }
        store.shownFlag?.let { repeatInHints("--storage", it) }
        classPath.forEach { repeatInHints("--classpath", it) }
        runtime.storage(storage)
        pool?.let { runtime.storage(it.source, it.schema) }
        if (options.skipPlugins) runtime.skipPlugins()
        runtime.extensions(::extensionsOf)
        runtime.services { traced(it.with(AuditLog.of(dirs))) }
    }

    fun useTemporal(server: Temporal) {
        if (isOnPostgres) {
            throw CodedException(
                ErrorCode.NOT_PORTABLE,
                "the storage is in PostgreSQL, which cannot be used with --temporal",
                "give the cluster's shared folder with --storage",
            )
        }
        temporal = server
        runtime.cluster(server::store)
    }

    fun refuseOnTemporal(flags: String) {
        if (temporal != null) {
            throw CodedException(ErrorCode.NOT_PORTABLE, "$flags cannot be used on Temporal", "leave out --temporal")
        }
    }

    /** A stored run goes on with the jars of the project that it started in. */
    fun loaderOf(run: RunRecord): Loader = runtime.loader(run.directory.resolve(".awf"))

    private fun traced(services: RuntimeServices): RuntimeServices {
        val target = TraceTarget.of(tracing, config, dirs.environment) ?: return services
        return services.with(Telemetry(target, console::warn).also { telemetry = it }.tracer)
    }

    /** Has the commands that hints suggest repeat a flag, without which they would not go on as this one does. */
    fun repeatInHints(flag: String, value: String? = null) {
        repeated.add(listOfNotNull(flag, value))
    }

    /** Null at the end of the input, or once [givenUp] holds. */
    fun prompt(text: String, givenUp: () -> Boolean): String? {
        console.prompt(text)
        return keyboard.readLine(givenUp)
    }

    private fun extensionsOf(project: Path): Extensions? {
        val jars = readingFlag("--classpath") { Extensions.classPath(dirs, classPath, project) }.ifEmpty { return null }
        streams.reserveStdout()
        return Extensions.load(jars, console::warn).also { Thread.currentThread().contextClassLoader = it.classes }
    }

    override fun close() {
        console.flush()
        pool.use { if (built.isInitialized()) service.close() }
        runtime.stopPlugins()
        telemetry?.close()
    }
}
