package dev.awf.cli.internal.command

import com.github.ajalt.clikt.core.UsageError
import com.github.ajalt.clikt.parameters.arguments.argument
import com.github.ajalt.clikt.parameters.arguments.optional
import com.github.ajalt.clikt.parameters.options.flag
import com.github.ajalt.clikt.parameters.options.option
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.render.printInputs
import dev.awf.cli.internal.terminal.Color
import dev.awf.cli.internal.terminal.ErrorReport
import dev.awf.cli.internal.terminal.Exit
import dev.awf.cli.internal.terminal.Format
import dev.awf.cli.internal.terminal.failAfterReport
import dev.awf.cli.internal.terminal.toJson
import dev.awf.cli.internal.terminal.withCommands
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.source.Position
import dev.awf.internal.base.source.Problem
import dev.awf.internal.base.source.Source
import dev.awf.internal.base.value.DocBuilder
import dev.awf.internal.language.model.Origin
import dev.awf.internal.loading.load.Loader
import dev.awf.internal.steps.plugin.Plugins
import java.nio.file.Files
import java.time.Duration

internal class ValidateCommand : RunsCommand("validate", "Check workflows without running them") {
    private val workflow by argument(help = "$WORKFLOW_HELP (default: all that list shows)").optional()
    private val dir by option("--dir", metavar = "DIR", help = "Check every YAML file in this folder")
    private val pack by option("--pack", metavar = "NAME", help = "Check every workflow of this pack")
    private val strict by option("--strict", help = "Fail on warnings too").flag()

    private inner class Verdict(val name: String, val loaded: Loader.Result) {
        val errors = loaded.problems.filter(::fails)
        val warnings = loaded.problems.filterNot(::fails)
        val valid = errors.isEmpty()

        fun toJson(): Map<String, Any?> = DocBuilder()
            .put("valid", valid)
            .put("workflow", name)
            .putIfAny("errors", errors.map { it.withCommands().summary() })
            .putIfAny("warnings", warnings.map { it.withCommands().summary() })
            .putIfAny("problems", loaded.problems.map { it.toJson() })
            .putIfAny("hints", loaded.hints.map { it.toJson() })
            .build()
    }

    override fun CommandContext.execute() {
        val verdicts = chosen().map { Verdict(workflow ?: it.name, judged(load(it))) }
        val firstError = verdicts.firstNotNullOfOrNull { it.errors.firstOrNull() }
        when (console.format) {
            Format.JSON -> console.json(verdicts.map { it.toJson() }.let { if (workflow == null) it else it.single() })
            Format.QUIET -> console.out(if (firstError == null) "valid" else "invalid")
            Format.TEXT -> verdicts.onEach { print(it) }.ifEmpty { console.out("No workflows to check.") }
        }
        if (firstError != null) {
            val report = ErrorReport(firstError.code, firstError.withCommands().summary())
            if (console.format == Format.JSON) console.failAfterReport(report) else throw Exit(report.exitCode)
        }
    }

    private fun fails(problem: Problem) = strict || problem.level != Problem.Level.WARNING

    private fun CommandContext.chosen(): List<Origin> {
        if (listOfNotNull(workflow, dir, pack).size > 1) throw UsageError("give only one of WORKFLOW, --dir and --pack")
        return workflow?.let { listOf(catalog.find(it)) }
            ?: pack?.let(catalog::ofPack)
            ?: dir?.let { inFolder(it) }
            ?: catalog.list { console.warn(it.message) }.map { it.origin }
    }

    private fun CommandContext.inFolder(name: String): List<Origin> {
        val folder = dirs.path(name)
        if (!Files.isDirectory(folder)) throw CodedException(ErrorCode.MISSING_FILE, "no such folder: $name")
        return catalog.inFolder(folder)
    }

    /** Among several, one that cannot be read must not hide the others. */
    private fun CommandContext.load(origin: Origin): Loader.Result = try {
        loader.load(origin).let { loaded ->
            val refusals = loaded.workflow?.let { runtime.check(loader, it) }
            if (refusals.isNullOrEmpty()) loaded else Loader.Result(null, loaded.problems + refusals)
        }
    } catch (e: CodedException) {
        if (workflow != null) throw e
        val at = Position.startOf(Source(origin.file?.let(dirs::display) ?: origin.name, ""))
        // The user did not name the missing file, so the fault is not in their input.
        val code = if (e.code() == ErrorCode.MISSING_FILE) ErrorCode.FILE_NOT_FOUND else e.code()
        Loader.Result(null, listOf(Problem(Problem.Level.ERROR, code, at, e.message, e.hint())))
    }

    private fun CommandContext.judged(loaded: Loader.Result): Loader.Result {
        val limit = options().validatorTimeout?.let { text ->
            spanOf(text)?.takeIf { it > Duration.ZERO }
                ?: throw UsageError("--validator-timeout must be a time such as 5s, not '$text'")
        }
        return loader.withValidators(loaded, limit ?: Plugins.VALIDATOR_TIMEOUT)
    }

    private fun CommandContext.print(verdict: Verdict) {
        verdict.loaded.problems.forEach { if (fails(it)) console.show(it) else console.warn(it) }
        if (console.display.hints) verdict.loaded.hints.forEach(console::warn)
        if (!console.display.showsProgress) return
        val mark = if (verdict.valid) console.painted("✓", Color.GREEN) else console.painted("✗", Color.RED)
        val counts = listOf("error" to verdict.errors.size, "warning" to verdict.warnings.size)
            .filter { it.second > 0 }
            .joinToString("") { (kind, count) -> ", $count $kind${if (count > 1) "s" else ""}" }
        console.out("$mark ${verdict.name} is ${if (verdict.valid) "valid" else "invalid"}$counts")
        if (workflow != null) verdict.loaded.workflow?.let { printInputs(it) }
    }
}
