package dev.awf.internal.runtime.executor

import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.harness.done
import dev.awf.internal.harness.step
import dev.awf.internal.harness.workflow
import dev.awf.internal.runtime.TestProject
import dev.awf.internal.runtime.project
import dev.awf.internal.runtime.refusal
import io.kotest.assertions.throwables.shouldNotThrowAny
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.string.shouldContain

private const val CALLS = "a: {type: call_workflow, workflow: inner, on_success: done"
private const val PLAIN = "a: {type: step, command: x, on_success: done}"
private const val CONFINED = "b: {type: step, command: x, sandbox: true}"
private const val COMPUTES = "a: {type: transform, expression: x, on_success: done"

private fun TestProject.checkWithoutTools() {
    env["PATH"] = "$home"
    open { service.loader().let { MachineCheck.forStart(it.load(it.catalog.find("w")).require(), it, StepStubs.NONE) } }
}

class SandboxPreflightTest : FunSpec({
    context("without bubblewrap, a run is refused for the state that would need it") {
        withData(
            mapOf<String, Pair<String, TestProject.() -> Unit>>(
                "under the workflow's sandbox" to ("a" to { workflow(PLAIN, top = "sandbox: true") }),
                "in a map" to ("b" to { workflow("a: {type: map, items: [x], body: [b], on_success: done}", CONFINED) }),
                "in a group's finally" to
                    ("b" to { workflow("a: {type: group, body: [c], finally: [b], on_success: done}", "c: {type: step, command: x}", CONFINED) }),
                "in a compensation" to ("b" to { workflow("$COMPUTES, compensate: b}", CONFINED) }),
                "under the sandbox of a call" to ("a" to { workflow("$CALLS, sandbox: true}").workflow(PLAIN, name = "inner") }),
                "in a called workflow" to ("a" to { workflow("$CALLS}").workflow(PLAIN, top = "sandbox: true", name = "inner") }),
                "an agent, by the configuration" to (
                    "a" to {
                        workflow("a: {type: agent, provider: claude, prompt: x, on_success: done}").file(".awf/config.yaml", "agents: {sandbox: true}")
                    }
                    ),
            ),
        ) { (state, files) ->
            val refused = refusal(ErrorCode.VALIDATION_FAILED) { project().apply(files).checkWithoutTools() }
            refused.message shouldContain "state '$state'"
            "${refused.message} ${refused.hint()}" shouldContain "bubblewrap"
        }
    }

    context("a run that confines no process needs no bubblewrap") {
        withData(
            mapOf<String, TestProject.() -> Unit>(
                "with no sandbox" to { workflow("$CALLS}").workflow(PLAIN, name = "inner") },
                "a state that turns it off" to { workflow("a: {type: step, command: x, sandbox: false, on_success: done}", top = "sandbox: true") },
                "a step that starts no process" to { workflow("$COMPUTES}", top = "sandbox: true") },
                "a call whose name is a template" to
                    { workflow("a: {type: call_workflow, workflow: '{{.env.NAME}}', on_success: done}", top = "sandbox: true") },
                "a command, where the configuration confines agents" to { workflow(PLAIN).file(".awf/config.yaml", "agents: {sandbox: true}") },
            ),
        ) { files ->
            shouldNotThrowAny { project().apply(files).checkWithoutTools() }
        }
    }
})
