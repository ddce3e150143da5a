package dev.awf.usage

import dev.awf.dsl.WorkflowScope
import dev.awf.dsl.then
import dev.awf.dsl.workflow
import dev.awf.workflow.Provider
import dev.awf.workflow.RetryPolicy
import dev.awf.workflow.WorkingState
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.string.shouldContain

private fun WorkflowScope.asking() = agent(Provider.CLAUDE, "Go").named("a")

private fun WorkflowScope.looping() = forEach(listOf(1, 2)).named("a").body(shell("true").named("b"))

class SettingsTest : FunSpec({
    context("a builder's method sets the key that YAML has") {
        withData(
            nameFn = { it.first },
            listOf<Pair<String, WorkflowScope.() -> WorkingState<*>>>(
                "prompt_file: p.md" to { agent(Provider.CLAUDE).named("a").promptFile("p.md") },
                "path: skills/review" to { asking().skillAt("skills/review") },
                "skill_catalog: true" to { asking().skillCatalog() },
                "skill_scripts: true" to { asking().skillCatalog("review").skillScripts().builtInTools() },
                "max_iterations: 7" to { looping().maxIterations(7) },
                "max_iterations: {{.inputs.n}}" to { looping().maxIterations(input<Int>().named("n")) },
                "max_concurrent: 1" to { parallel(shell("true").named("b"), shell("true").named("c")).named("a").maxConcurrent(1) },
                "retryable_exit_codes: - 75" to { shell("true").named("a").retry(RetryPolicy.attempts(2).onlyExitCodes(75)) },
                "script_file: s.sh" to { shell().named("a").scriptFile("s.sh") },
            ),
        ) { (key, state) ->
            val yaml = workflow("w") { start(state()) then success().named("done") }.toYaml()
            yaml.replace(Regex("[\"']"), "").replace(Regex("\\s+"), " ").replace("[75]", "- 75") shouldContain key
        }
    }
})
