package dev.awf.cli.internal

import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.journal.SqliteJournal
import dev.awf.internal.load.Loader
import dev.awf.internal.project.Catalog
import dev.awf.internal.project.Config
import dev.awf.internal.project.Places
import dev.awf.internal.run.BuiltIns
import dev.awf.internal.run.Runner
import dev.awf.internal.run.Runs

/** What a command works with. The journal is opened only if it is needed. */
internal class Session(val places: Places, options: GlobalOptions.Values, val streams: Streams) : AutoCloseable {
    val config: Config = Config.load(places, options.config, KamlParser)
    val console = Console(streams, Display.of(options, config, places))
    val catalog = Catalog(places, KamlParser)

    private val storage = places.storage(options.storage)
    private val journal = lazy { SqliteJournal(storage) }

    val loader by lazy { Loader(catalog, BuiltIns.registry(), storage) }
    val runs get() = Runs(journal.value, places)
    val runner get() = Runner(journal.value, loader)

    init {
        config.warnings.forEach(console::warn)
    }

    override fun close() {
        if (journal.isInitialized()) journal.value.close()
    }
}
