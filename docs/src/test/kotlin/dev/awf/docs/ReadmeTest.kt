package dev.awf.docs

import dev.awf.cli.needsSandbox
import dev.awf.cli.project
import io.kotest.assertions.nondeterministic.eventually
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlin.io.path.readText
import kotlin.time.Duration.Companion.minutes

private val CLONE = README.toRealPath().parent

/** The first three scripts, which the agent edits before the kill. */
private const val EARLY = "scripts/(backup|build|clean).sh"

/** The demo's stand-in for the agent, with [guard] run ahead of it. */
private fun claude(guard: String) = "#!/bin/sh\nprompt=$(cat)\necho \"\$prompt\" | $guard\necho \"\$prompt\" | '$CLONE/samples/migrate-demo/bin/claude'\n"

class ReadmeTest : FunSpec({
    test("the example is the sample") {
        README.blocks("yaml") shouldBe listOf(CLONE.resolve("samples/modernize.yaml").readText())
    }

    test("the example is killed with three items done and three in flight, and repeats none that was done").config(enabledOrReasonIf = { needsSandbox() }) {
        project().run {
            val setUp = README.blocks("sh").last().replace("/tmp/demo", "'$dir'")
            val (workflows, path) = sh("cd '$CLONE'; rmdir '$dir'\n$setUp\necho \"\$AWF_WORKFLOWS_PATH\"; echo \"\$PATH\"").lines()
            env += mapOf("AWF_WORKFLOWS_PATH" to workflows, "PATH" to "$home/bin:$path")
            file("../home/bin/sleep", "#!/bin/sh\n")
            file("../home/bin/claude", claude("grep -Eq '$EARLY' || exec tail -f /dev/null"))

            Reader(this).use { reader ->
                reader.beforeKill = { eventually(1.minutes) { awf("status", "last").out shouldContain Regex("each\\[5]/edit +running") } }
                reader.afterKill = { file("../home/bin/claude", claude("grep -Eq '$EARLY' && exit 1")) }
                reader.follow(README)
            }

            val merged = sh("git log --no-merges --format=%s").lines().filter { it.startsWith("Modernize ") }
            merged shouldHaveSize 10
            merged shouldContainAll listOf("Modernize scripts/backup.sh", "Modernize scripts/deploy.sh")
            sh("git grep -l '`' HEAD -- scripts").trim().lines() shouldBe listOf("HEAD:scripts/locate.sh", "HEAD:scripts/nested.sh")
        }
    }
})
