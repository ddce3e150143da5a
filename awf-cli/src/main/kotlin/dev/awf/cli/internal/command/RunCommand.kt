package dev.awf.cli.internal.command

import com.github.ajalt.clikt.core.PrintHelpMessage
import com.github.ajalt.clikt.core.UsageError
import com.github.ajalt.clikt.core.context
import com.github.ajalt.clikt.parameters.arguments.argument
import com.github.ajalt.clikt.parameters.arguments.optional
import com.github.ajalt.clikt.parameters.options.flag
import com.github.ajalt.clikt.parameters.options.multiple
import com.github.ajalt.clikt.parameters.options.option
import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.prompt.TerminalDebugger
import dev.awf.cli.internal.render.Reports
import dev.awf.cli.internal.render.describeInputs
import dev.awf.cli.internal.render.printInputs
import dev.awf.cli.internal.render.printPlan
import dev.awf.cli.internal.terminal.ErrorReport
import dev.awf.cli.internal.terminal.Format
import dev.awf.cli.internal.terminal.failAfterReport
import dev.awf.cli.internal.terminal.readingFlag
import dev.awf.internal.base.error.CodedException
import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.output.Channel
import dev.awf.internal.base.source.ProblemsException
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.language.model.WorkflowModel
import dev.awf.internal.runtime.ActiveRun
import dev.awf.internal.runtime.executor.AuditLog
import dev.awf.internal.tooling.preview.DryRun
import dev.awf.internal.tooling.preview.SingleStep

internal class RunCommand : RunningCommand("run", "Run a workflow") {
    private val workflow by argument(help = WORKFLOW_HELP).optional()
    private val runId by option("--run-id", metavar = "ID", help = "The run's id. If that run exists, it is followed")
    private val labels by pairsOption("--label", "A label to find the run by; repeatable")
    private val dryRun by option("--dry-run", help = "Check the inputs and list the states, but run nothing").flag()
    private val step by option("-s", "--step", metavar = "STATE", help = "Run only this state, and store no run")
    private val mocks by option(
        "-m",
        "--mock",
        metavar = "states.X.FIELD=VALUE",
        help = "With --step: what it reads of X",
    ).multiple()
    private val interactive by option("--interactive", help = "Ask before each top-level step").flag()
    private val breakpoints by option(
        "-b",
        "--breakpoint",
        metavar = "A,B",
        help = "With --interactive: only before these",
    ).multiple()
    private val help by option("-h", "--help", help = "Show this or, after a workflow, its inputs").flag()

    init {
        context { helpOptionNames = emptySet() }
    }

    override fun CommandContext.execute() {
        if (help && workflow == null) throw PrintHelpMessage(currentContext)
        val name = workflow ?: throw UsageError("give a workflow; awf list shows them")
        misuse()?.let { throw UsageError(it) }
        val loaded = loader.load(catalog.find(name))
        val valid = loaded.require()
        loaded.problems.forEach(console::warn)
        if (!help) checkBackend(valid)
        when {
            help -> printHelp(name, valid)
            dryRun -> printPlan(DryRun(valid, request(), dirs, loader.registry()).plan(), console)
            else -> step?.let { runAlone(valid, it) } ?: runWhole(valid)
        }
    }

    private fun CommandContext.checkBackend(workflow: WorkflowModel) {
        if (interactive || step != null) refuseOnTemporal("--interactive and --step")
        runtime.check(loader, workflow).takeIf { it.isNotEmpty() }?.let { throw ProblemsException(it) }
    }

    private fun misuse() = when {
        listOf(dryRun, step != null, interactive).count { it } > 1 ->
            "give only one of --dry-run, --step and --interactive"

        step != null && (runId != null || labels.isNotEmpty() || noWait) ->
            "--step stores no run, so it takes no --run-id, --label or --no-wait"

        mocks.isNotEmpty() && step == null -> "--mock needs --step"

        breakpoints.isNotEmpty() && !interactive -> "--breakpoint needs --interactive"

        else -> null
    }

    private fun CommandContext.printHelp(name: String, workflow: WorkflowModel) {
        if (console.format == Format.JSON) {
            val inputs = describeInputs(workflow)
            return console.json(mapOf("workflow" to name, "description" to workflow.description, "inputs" to inputs))
        }
        console.out("Usage: awf run $name" + (if (workflow.inputs.isEmpty()) "" else " [--input KEY=VALUE]...") + "\n")
        if (workflow.description.isNotEmpty()) console.out(workflow.description + "\n")
        if (workflow.inputs.isEmpty()) console.out("It has no inputs.") else printInputs(workflow)
        console.out("\nFor the flags, see awf run --help.")
    }

    private fun CommandContext.runWhole(workflow: WorkflowModel) {
        val stops = readingFlag("--breakpoint") {
            breakpoints.flatMap { it.split(',') }.map { workflow.workingState(it.trim()).name }
        }
        val request = request().labels(labels.toMap())
        runId?.let { readingFlag("--run-id") { request.id(it) } }
        val (admission, ended) = watch(request) { progress ->
            if (interactive) {
                request.debugger(
                    TerminalDebugger(this, workflow, stops, request.stop(), progress) {
                        isPaused =
                            it
                    },
                )
            }
            val run = service.start(workflow, request)
            if (run.admission() != ActiveRun.Admission.SKIPPED) progress.showId(run.id())
            run.admission() to run.await()
        }
        if (admission == ActiveRun.Admission.SKIPPED) Reports.printSkipped(console, ended) else conclude(ended)
    }

    private fun CommandContext.runAlone(workflow: WorkflowModel, name: String) {
        val state = readingFlag("--step") { workflow.workingState(name) }
        val single = readingFlag("--mock") { SingleStep(workflow, state.name, mocks) }
        runtime.inMemory()
        runtime.services { it.with(single).with(AuditLog.OFF) }
        val request = request()
        val ended = watch(request, single::isReal, stored = false) {
            service.start(single.workflow(loader, request.given()), request).await()
        }
        printSpend(ended)
        if (ended.status == RunStatus.WAITING) {
            throw CodedException(ErrorCode.INVALID_FORMAT, "--step: '$name' asks a question, which needs a terminal")
        }
        runs.report(ended, true).steps.find { it.name == name }?.let { visit ->
            val output = runs.output(ended, visit.path, Channel.STDOUT)?.text().orEmpty()
            if (console.format == Format.JSON) {
                console.json(Reports.stepToJson(visit))
            } else if (output.isNotEmpty()) {
                console.out(output.removeSuffix("\n"))
            }
        }

        val error = ErrorReport.of(ended, resumeCommand = null) ?: return
        val lacksMock = SingleStep.lacksMock(error.message)
        val hint = "supply what it reads with --mock states.NAME.Output=TEXT".takeIf { lacksMock }
        console.failAfterReport(error.copy(hints = error.hints + listOfNotNull(hint)))
    }
}

internal const val WORKFLOW_HELP = "A name, pack/name, or the path of a .yaml file"
