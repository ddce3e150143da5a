package dev.awf.cli.internal.command

import com.github.ajalt.clikt.core.UsageError
import com.github.ajalt.clikt.parameters.arguments.argument
import com.github.ajalt.clikt.parameters.arguments.multiple
import com.github.ajalt.clikt.parameters.options.option
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.terminal.Color
import dev.awf.cli.internal.terminal.Exit
import dev.awf.cli.internal.terminal.Format
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.tooling.test.CaseResult
import dev.awf.internal.tooling.test.CaseRunner
import dev.awf.internal.tooling.test.JUnitReport
import dev.awf.internal.tooling.test.RecordedTest
import dev.awf.internal.tooling.test.TestFinder
import dev.awf.internal.tooling.test.TestSuite

private val FAILED_EXIT_CODE = ErrorCode.RUN_FAILED.exitCode()

internal class TestCommand : AwfCommand("test", "Run the tests of workflows, with stubs in place of real work") {
    private val paths by argument("PATH", help = "Test files and folders of them (default: .awf/tests)").multiple()
    private val filter by option("-k", metavar = "TEXT", help = "Run only the cases with this in their name")
    private val junit by option("--junit", metavar = "FILE", help = "Also write a JUnit XML report")
    private val fromRun by option("--from-run", metavar = "ID", help = "Print a test that repeats this run")

    override fun CommandContext.execute() = fromRun?.let { printTest(it) } ?: runTests()

    private fun CommandContext.printTest(id: String) {
        if (paths.isNotEmpty() || filter != null || junit != null) {
            throw UsageError("--from-run runs no tests, so it takes no PATH, -k or --junit")
        }
        val printed = RecordedTest.of(runs.find(id), service, runtime)
        printed.warnings.forEach(console::warn)
        when (console.format) {
            Format.JSON -> console.json(mapOf("test" to printed.yaml, "warnings" to printed.warnings))
            else -> console.out(printed.yaml.removeSuffix("\n"))
        }
    }

    private fun CommandContext.runTests() {
        val files = TestFinder.find(dirs, paths)
        val strict = loader
        val runner = CaseRunner(runtime, dirs.project())
        cli.onSignal(runner::stop)
        val suite = load { TestSuite.load(files, runner, strict) }
        suite.warnings().forEach(console::warn)
        var file = ""
        val results = runner.use {
            suite.run(filter.orEmpty()) { result ->
                if (console.format != Format.JSON) show(result, file)
                file = result.file
            }
        }
        suite.warningsOfRuns().forEach(console::warn)
        junit?.let { JUnitReport.write(dirs.path(it), results) }
        if (runner.stoppedWith() != 0) throw Exit(runner.stoppedWith())
        report(results.ifEmpty { throw noTests(files.isNotEmpty()) })
    }

    private fun CommandContext.load(read: () -> TestSuite) = try {
        read()
    } catch (e: ProblemsException) {
        junit?.let { JUnitReport.writeInvalid(dirs.path(it), e.problems()) }
        throw e
    }

    private fun CommandContext.noTests(hasFiles: Boolean): CodedException {
        val places = paths.ifEmpty { listOf(dirs.display(TestFinder.folder(dirs))) }.joinToString()
        return if (hasFiles && filter != null) {
            CodedException(ErrorCode.MISSING_FILE, "no test in $places has '$filter' in its name", "leave out -k")
        } else {
            val outer = catalog.enclosingProject().takeIf { paths.isEmpty() }
            val hint = outer?.let { "this folder is inside the project at $it; change to that folder" }
                ?: "awf init writes an example, and awf test --from-run ID prints a test of a past run"
            CodedException(ErrorCode.MISSING_FILE, "there are no tests in $places", hint)
        }
    }

    /** When quiet, only failures are shown. */
    private fun CommandContext.show(result: CaseResult, fileBefore: String) {
        val isQuiet = !console.display.showsProgress
        if (!isQuiet && result.file != fileBefore) console.out(result.file)
        if (!result.passed()) {
            console.out("  ${console.painted("✗", Color.RED)} ${result.name}")
            console.out(result.message.prependIndent("      "))
        } else if (!isQuiet) {
            console.out("  ${console.painted("✓", Color.GREEN)} ${result.name}")
        }
    }

    private fun CommandContext.report(results: List<CaseResult>) {
        val passed = results.count { it.passed() }
        val failed = results.size - passed
        val summary = "$passed passed, $failed failed"
        if (console.format == Format.JSON) {
            console.json(mapOf("passed" to passed, "failed" to failed, "cases" to results.map { it.toData() }))
        } else {
            console.out(summary)
        }
        if (failed > 0) throw Exit(FAILED_EXIT_CODE)
    }
}
