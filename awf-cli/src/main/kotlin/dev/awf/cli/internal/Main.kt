package dev.awf.cli.internal

import dev.awf.cli.internal.command.Cli
import dev.awf.cli.internal.context.Preload
import dev.awf.cli.internal.terminal.LauncherInfo
import dev.awf.cli.internal.terminal.Signals
import dev.awf.cli.internal.terminal.Streams
import dev.awf.internal.language.project.Directories
import java.nio.file.Path
import kotlin.system.exitProcess

fun main(args: Array<String>) {
    Preload.start(args)
    val dirs = Directories(Path.of("").toAbsolutePath(), LauncherInfo.callerEnvironment())
    exitProcess(Cli(dirs, Streams.ofProcess(), Signals::handle).run(args.asList()))
}
