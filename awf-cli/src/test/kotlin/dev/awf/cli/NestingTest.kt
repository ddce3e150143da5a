package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData

class NestingTest : FunSpec({
    context("a workflow that is nested as deep as the limit allows runs to its end") {
        withData("type: group", "type: for_each, items: [1]") { type ->
            val outer = (0 until 250).joinToString("\n") { level ->
                val onward = if (level > 0) "" else ", ${if ("group" in type) "on_success" else "on_complete"}: done"
                "s$level: {$type, timeout: 1h, retry: {max_attempts: 2}, body: [s${level + 1}]$onward}"
            }
            project().workflow("$outer\ns250: {type: step, command: 'true'}").awf("run", "w", "-q").exits(0)
        }
    }
})
