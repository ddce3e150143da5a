package dev.awf.cli.internal.render

import dev.awf.cli.internal.context.CommandContext
import dev.awf.cli.internal.terminal.Console
import dev.awf.cli.internal.terminal.ControlCharacters
import dev.awf.cli.internal.terminal.ErrorReport
import dev.awf.cli.internal.terminal.Format
import dev.awf.cli.internal.terminal.done
import dev.awf.cli.internal.terminal.toJson
import dev.awf.cli.internal.terminal.withCommands
import dev.awf.internal.base.value.DocBuilder
import dev.awf.internal.base.value.Durations
import dev.awf.internal.base.value.Values
import dev.awf.internal.journal.RunRecord
import dev.awf.internal.journal.RunStatus
import dev.awf.internal.journal.history.AlteredOutputs
import dev.awf.internal.journal.history.VisitPaths
import dev.awf.internal.runtime.events.FailedItems
import dev.awf.internal.runtime.events.RunReport
import java.time.Duration
import java.time.Instant

/** The report that `run`, `resume`, `status` and `cancel` share. */
internal object Reports {
    private fun toJson(context: CommandContext, run: RunRecord): Map<String, Any?> {
        val report = context.runs.report(run, true)
        val failedItems = FailedItems()
        val altered = altered(context, run, failedItems).associateBy { it.path }
        val error = ErrorReport.of(run, context.suggested.resume(run))
        return DocBuilder()
            .put("workflow_id", run.id)
            .put("workflow_name", run.workflowName)
            .put("status", run.status.label())
            .put("success", run.status == RunStatus.COMPLETED)
            .putIfAny("rerun_of", report.rerunOf)
            .putIfAny("current_step", report.currentStep)
            .put("started_at", run.startedAt)
            .putIfAny("completed_at", run.completedAt())
            .put("duration_ms", run.duration().toMillis())
            .putSpend(report.run.details.spent)
            .put("inputs", report.inputs)
            .putIfAny("labels", run.details.labels)
            .putIfAny("concurrency_key", run.details.key)
            .putIfAny("key_holder", WaitReport(context, run).keyHolder())
            .putIfAny("cancelling", run.details.cancelling)
            .putIfAny("blocked_reason", withCommands(run.details.blockedBy))
            .putIfAny("waits", run.details.waits.map { it.toData() })
            .putIfAny("result", run.end?.result)
            .putIfAny("error", error?.toJson(context.console.display.hints))
            .putIfAny(
                "pending",
                report.questions.map {
                    mapOf(
                        "prompt_id" to it.id,
                        "step_name" to VisitPaths.state(it.path),
                        "path" to it.path,
                        "prompt" to it.prompt,
                        "options" to it.options,
                    )
                },
            )
            .putIfAny(
                "failed_items",
                failedItems.list().map(::itemToJson),
            )
            .putIfAny("waiting_for_queues", report.awaitedQueues)
            .putIfAny("worktrees", context.service.worktrees(run).map { it.toData() })
            .put("steps", report.steps.map { stepToJson(it, altered[it.path]) })
            .build()
    }

    private fun altered(context: CommandContext, run: RunRecord, failedItems: FailedItems) =
        AlteredOutputs(run.id).read(context.runs.journal, failedItems)

    fun stepToJson(step: RunReport.Step, altered: AlteredOutputs.Altered? = null): Map<String, Any?> = DocBuilder()
        .put("name", step.name)
        .put("path", step.path)
        .put("status", step.status)
        .putIfAny("kept", step.kept)
        .putIfAny("exit_code", step.exitCode)
        .putIfAny("output", step.output)
        .putIfAny("stderr", step.stderr)
        .putIfAny("truncated", altered?.truncated)
        .putIfAny("invalid_utf8", altered?.invalidUtf8)
        .putIfAny("error", step.error)
        .apply { if (step.calls.calls > 0) putSpend(step.calls.usage) }
        .putIfAny("provider", step.calls.provider)
        .putIfAny("model", step.calls.model)
        .putIfAny("replayed", step.calls.replayed)
        .put("started_at", step.startedAt)
        .putIfAny("completed_at", step.completedAt)
        .build()

    fun print(context: CommandContext, run: RunRecord) {
        val console = context.console
        when (console.format) {
            Format.JSON -> console.json(toJson(context, run))

            Format.QUIET -> console.out(run.status.label())

            Format.TEXT -> {
                printText(context.runs.report(run, false), console)
                printNotes(context, run)
                printWorktrees(context, run)
                WaitReport(context, run).print()
            }
        }
    }

    private fun printNotes(context: CommandContext, run: RunRecord) {
        val failedItems = FailedItems()
        for (step in altered(context, run, failedItems)) {
            if (step.truncated) context.console.out("${step.path}: its output was cut at the size limit")
            if (step.invalidUtf8) context.console.out("${step.path}: its output is not UTF-8, so bytes were replaced")
        }
        for (failed in failedItems.list()) {
            val name = "${failed.path} ${itemLabel(failed.item)}".trimEnd()
            context.console.out("$name failed: ${oneLine(failed.error.lineSequence().first())}")
            if (context.console.display.hints && failed.hint.isNotEmpty()) {
                context.console.out("  Hint: ${oneLine(withCommands(failed.hint))}")
            }
        }
    }

    private fun printWorktrees(context: CommandContext, run: RunRecord) {
        val left = context.service.worktrees(run).map { it.toData() + ("path" to it.path.ifEmpty { "(the run)" }) }
        if (left.isNotEmpty()) {
            context.console.out("")
            Listing(left, "path" to "WORK OF", "branch" to "BRANCH", "dir" to "WORKTREE").print(context.console, "")
        }
    }

    /** For a start that stored nothing, since [holder] has its key. */
    fun printSkipped(console: Console, holder: RunRecord) {
        val key = holder.details.key
        val report = mapOf(
            "workflow_id" to holder.id,
            "workflow_name" to holder.workflowName,
            "status" to "skipped",
            "success" to true,
            "concurrency_key" to key,
        )
        console.done(report, holder.id, "Workflow skipped: run ${holder.id} holds the key ${Values.describe(key)}.")
    }

    private fun printText(report: RunReport, console: Console) {
        val run = report.run
        listOf(
            "Workflow ID" to run.id,
            "Workflow" to run.workflowName,
            "Rerun of" to report.rerunOf,
            "Status" to run.status.label(),
            "Cancel" to if (run.details.cancelling) "under way; a second one would stop its clean-up" else "",
            "Step" to report.currentStep,
            "Waiting for a worker on" to report.awaitedQueues.joinToString(),
            "Started" to localTime(run.startedAt),
            "Duration" to Durations.format(run.duration()),
            "Agents used" to run.details.spent.describe(),
            "Inputs" to report.inputs.entries.joinToString(" ") { "${it.key}=${Values.text(it.value)}" },
            "Labels" to run.labelText(),
            "Key" to ControlCharacters.strip(run.details.key),
            "Result" to run.end?.result.orEmpty(),
            "Error" to run.end?.cause?.let { "${it.message} [${it.code.id()}]" }.orEmpty(),
        ).filter { it.second.isNotEmpty() }.forEach { (label, value) -> console.out("$label: $value") }
        console.out("")
        val steps = report.steps.map { step ->
            stepToJson(step) + step.calls.usage.cells() +
                ("status" to step.status + if (step.kept) " (kept)" else "") +
                ("duration_ms" to step.completedAt?.let { Duration.between(step.startedAt, it).toMillis() })
        }
        val columns = listOf("path" to "STEP", "status" to "STATUS", "exit_code" to "EXIT", "duration_ms" to "TIME")
        Listing(steps, columns + spendColumns(listOf(run.details.spent))).print(console, "No step has started.")
    }
}

internal fun RunRecord.labelText(): String =
    ControlCharacters.strip(details.labels.entries.joinToString(" ") { "${it.key}=${it.value}" })

internal fun RunRecord.completedAt(): Instant? = updatedAt.takeIf { end != null }

private fun itemToJson(failed: FailedItems.Item) = DocBuilder()
    .put("path", failed.path)
    .put("item", failed.item)
    .put("error", failed.error)
    .putIfAny("hint", withCommands(failed.hint))
    .build()
