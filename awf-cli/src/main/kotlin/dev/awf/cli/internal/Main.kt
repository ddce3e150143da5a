package dev.awf.cli.internal

import dev.awf.internal.project.Places
import java.nio.file.Path
import kotlin.system.exitProcess

fun main(args: Array<String>) {
    if ("run" in args || "resume" in args) Preload.start()
    val places = Places(Path.of("").toAbsolutePath(), Launcher.callerEnvironment())
    exitProcess(Cli(places, Streams.ofProcess(), Signals::handle).run(args.asList()))
}
