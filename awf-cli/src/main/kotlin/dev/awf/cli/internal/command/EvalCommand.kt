package dev.awf.cli.internal.command

import com.github.ajalt.clikt.parameters.arguments.argument
import com.github.ajalt.clikt.parameters.groups.provideDelegate
import com.github.ajalt.clikt.parameters.options.convert
import com.github.ajalt.clikt.parameters.options.default
import com.github.ajalt.clikt.parameters.options.multiple
import com.github.ajalt.clikt.parameters.options.option
import com.github.ajalt.clikt.parameters.options.required
import com.github.ajalt.clikt.parameters.types.int
import com.github.ajalt.clikt.parameters.types.restrictTo
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.context.givenInputs
import dev.awf.cli.internal.render.EvalProgress
import dev.awf.cli.internal.render.EvalSummary
import dev.awf.cli.internal.terminal.ErrorReport
import dev.awf.cli.internal.terminal.Exit
import dev.awf.cli.internal.terminal.failAfterReport
import dev.awf.cli.internal.terminal.readingFlag
import dev.awf.dsl.internal.KamlParser
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.language.project.PromptFiles
import dev.awf.internal.tooling.eval.CaseReader
import dev.awf.internal.tooling.eval.EvalPlan
import dev.awf.internal.tooling.eval.EvalReport
import dev.awf.internal.tooling.eval.EvalRunner
import dev.awf.internal.tooling.eval.PassCondition
import dev.awf.internal.tooling.eval.VariedInput
import java.math.BigDecimal

internal class EvalCommand : AwfCommand("eval", "Compare prompts or models by running a file of cases") {
    private val workflow by argument(help = WORKFLOW_HELP)
    private val cases by option("--cases", metavar = "FILE", help = "JSON Lines or a YAML list of {inputs, expected}")
        .required()
    private val pass by option(
        "--pass",
        metavar = "EXPR",
        help = "What must hold of result, expected, inputs and states",
    ).required()
    private val varied by pairsOption("--vary", "An input and its values, as a,b or a JSON list; repeatable")
    private val inputs by option("-i", "--input", metavar = "KEY=VALUE", help = "An input of every case; repeatable")
        .multiple()
    private val inputFiles by option("--input-file", metavar = "FILE", help = "A JSON or YAML map of such inputs")
        .multiple()
    private val repeat by option("--repeat", metavar = "N", help = "Run each case so many times (default: 1)")
        .int().restrictTo(min = 1).default(1)
    private val maxConcurrent by option("--max-concurrent", metavar = "N", help = "Runs at a time (default: 1)")
        .int().restrictTo(min = 1).default(1)
    private val minPassRate by option("--min-pass-rate", metavar = "R", help = "Exit 3 if a variant is below it")
        .convert { text ->
            text.toBigDecimalOrNull()?.takeIf { it in BigDecimal.ZERO..BigDecimal.ONE }
                ?: fail("give a number from 0 to 1, such as 0.9")
        }
        .default(BigDecimal.ZERO)
    private val tracing by TraceOptions()

    override fun prepare(context: CommandContext) {
        context.tracing = tracing.flags()
    }

    override fun CommandContext.execute() {
        val loaded = loader.load(catalog.find(workflow))
        val model = loaded.require()
        loaded.problems.forEach(console::warn)
        val all = CaseReader.read({ dirs.read(dirs.path(cases)) }, KamlParser)
        val common = givenInputs(inputFiles, inputs, dirs)
        val condition = readingFlag("--pass") {
            PassCondition.of(pass, model, all, common.keys + service.request(common).given().configured().keys)
        }
        val values = readingFlag("--vary") {
            varied.map { (name, text) -> VariedInput.parse(name.trim(), text, PromptFiles(dirs)) }
        }
        val plan = EvalPlan(service, model, all, common, values, repeat)
        plan.warnings().forEach(console::warn)
        conclude(runAll(plan, condition))
    }

    private fun CommandContext.runAll(plan: EvalPlan, condition: PassCondition): EvalReport =
        EvalProgress(console, plan, canRedraw).use {
            val runner = EvalRunner(plan, condition, it)
            cli.onSignal(runner::stop)
            it.begin()
            runner.run(maxConcurrent, callerSpan)
        }

    private fun CommandContext.conclude(report: EvalReport) {
        report.failure?.let { if (report.runs() == 0) throw it }
        EvalSummary(console, report).print()
        report.failure?.let { console.failAfterReport(ErrorReport.of(it, streams.isTerminal(0))) }
        if (report.exitCode != 0) {
            val message = "the eval was stopped after ${report.runs()} of ${report.plan.runs()} runs"
            console.failAfterReport(ErrorReport(ErrorCode.RUN_CANCELLED, message, exitCode = report.exitCode))
        }
        val below = report.rows.filter { it.isBelow(minPassRate) }.ifEmpty { return }
        val which = below.joinToString { "${it.variant.label()} passed ${it.passed} of ${it.runs}".trim() }
        val message = "the pass rate is below ${minPassRate.toPlainString()}: $which"
        console.failAfterReport(ErrorReport(ErrorCode.RUN_FAILED, message, exitCode = BELOW_RATE))
    }

    private companion object {
        const val BELOW_RATE = 3
    }
}
