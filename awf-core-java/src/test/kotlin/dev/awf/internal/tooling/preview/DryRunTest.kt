package dev.awf.internal.tooling.preview

import dev.awf.internal.runtime.TestProject
import dev.awf.internal.runtime.project
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

private const val HOOK = "https://hooks.example/quince-medlar"

private fun TestProject.plan(vararg inputs: Pair<String, Any?>) = open {
    val loader = service.loader()
    DryRun(loader.load(loader.catalog.find("w")).require(), request(*inputs), dirs, loader.registry).plan().toString()
}

class DryRunTest : FunSpec({
    context("a plan masks what a run would") {
        test("the value of a secret argument, where a command repeats it") {
            project().workflow(
                "a: {type: step, command: 'curl $HOOK', on_success: b}",
                "b: {type: operation, operation: webhook.send, inputs: {url: '$HOOK', payload: 1}, on_success: done}",
            ).plan() shouldContain "curl ***" shouldNotContain HOOK
        }

        test("the value of an operation's secret variable, where an input repeats it") {
            project().apply { env["SLACK_WEBHOOK_URL"] = HOOK }
                .workflow("a: {type: step, command: 'curl {{.inputs.to}}', on_success: done}", top = "inputs: [{name: to}]")
                .plan("to" to HOOK) shouldContain "curl ***" shouldNotContain HOOK
        }
    }
})
