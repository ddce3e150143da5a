package dev.awf.cli

import dev.awf.cli.faults.sql
import dev.awf.cli.faults.store
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain

class ResumeTest : FunSpec({
    /** A step that logs its name and fails, for [item] if given, until the file `fixed` exists. */
    fun flaky(name: String, more: String = "", item: String = "") =
        "$name: {type: step, command: 'echo $name >> log; ${if (item.isEmpty()) "" else "[ {{.loop.Item}} != $item ] || "}[ -e fixed ]', $more}"

    fun good(name: String, more: String = "") = "$name: {type: step, command: echo $name >> log, $more}"

    /** Hangs the first time, in a child that has dropped its environment. */
    val hang = "echo \$AWF_IDEMPOTENCY_KEY >> keys; [ -e pid ] || { env -i sleep 80 & echo $! > pid; wait; }"

    context("a fault in a terminal of success repeats no step") {
        withData("w", "outer") { name ->
            project().run {
                workflow("a: {type: step, command: 'echo a >> log; echo {}', on_success: end}\nend: {type: terminal, result: '{{.states.a.JSON.id}}'}")
                workflow("c: {type: call_workflow, workflow: w, on_success: done}", name = "outer")
                awf("run", name).says("'end'")
                edit("JSON.id", "Output")
                awf("resume", "last").exits(0)
                log shouldBe listOf("a")
            }
        }
    }

    test("the commands that hints suggest ask for a secret again, and a cancel without it misses no hook") {
        project().run {
            workflow("gate: {type: approval, message: Go, on_success: b}\n${flaky("b", "on_success: done")}", "inputs: [{name: key, secret: true}]")
            awf("run", "w", "-i", "key=hunter2").exits(75).says("<verdict> --input key=VALUE")
            val failed = awf("respond", "last", "approve", "-i", "key=hunter2").exits(3)
            failed.err shouldContain Regex("awf resume \\S+ --input key=VALUE")
            awf("run", "w", "-i", "key=hunter2").exits(75)
            awf("cancel", "last").exits(0).err shouldBe ""
        }
    }

    context("a failed run keeps what succeeded") {
        withData(
            nameFn = { it.first },
            Triple(
                "past a handler that leads only to failure",
                listOf(
                    good("a", "on_success: b"),
                    flaky("b", "on_success: done, on_failure: h"),
                    good("h", "on_success: bad"),
                    "bad: {type: terminal, status: failure}",
                ),
                "a b h | b",
            ),
            Triple(
                "in a loop",
                listOf("l: {type: for_each, items: [1, 2, 3], body: [a, b], on_complete: done}", good("a"), flaky("b", item = "2")),
                "a b a b | b a b",
            ),
            Triple(
                "in a loop that its body left",
                listOf("l: {type: for_each, items: [1, 2], body: [a, b], on_complete: done}", good("a"), flaky("b", "on_failure: {message: no}", "2")),
                "a b a b | b",
            ),
            Triple(
                "in a parallel",
                listOf("p: {type: parallel, max_concurrent: 1, parallel: [a, b, c], on_success: done}", good("a"), flaky("b"), good("c")),
                "a b | b c",
            ),
            Triple(
                "in a call in a loop",
                listOf("l: {type: for_each, items: [1], body: [a, c], on_complete: done}", good("a"), "c: {type: call_workflow, workflow: child}"),
                "a x y | y",
            ),
        ) { (_, states, expected) ->
            project().workflow(states.joinToString("\n")).run {
                workflow("${good("x", "on_success: y")}\n${flaky("y", "on_success: done")}", name = "child")
                awf("run", "w").exits(3)
                sh("touch fixed; echo '|' >> log")
                awf("resume", "last").exits(0)
                log.joinToString(" ") shouldBe expected
                awf("resume", "last").exits(1).says("USER.RUN.FINISHED")
            }
        }
    }

    test("an edit that orphans a finished step is refused, and changes nothing") {
        project().workflow("${good("a", "on_success: b")}\n${flaky("b", "on_success: done")}").run {
            awf("run", "w").exits(3)
            edit("on_success: b", "on_success: done")
            val before = awf("status", "last", "-f", "json").out
            awf("resume", "last").exits(2).says("WORKFLOW.RESUME.CHANGED", "state 'a'", "went to 'b'", "--from a")
            awf("status", "last", "-f", "json").out shouldBe before
            awf("resume", "last", "--from", "a").exits(0)
            log shouldBe listOf("a", "b", "a")
        }
    }

    test("secrets are given again, a sub-workflow's are recalled, and a stored path is not checked again") {
        project().run {
            workflow("x: {type: step, command: 'echo \$key', on_success: done}", "inputs: [{name: key, secret: true}]", "child")
            workflow(
                """
                c: {type: call_workflow, workflow: child, inputs: {key: '{{.inputs.pin}}-more'}, outputs: {x: x}, on_success: b}
                b: {type: step, command: 'rm -f gone; [ -e fixed ] && echo {{.states.c.Response.x}} > log', on_success: done}
                """,
                "inputs: [{name: pin, secret: true}, {name: path, default: gone, validation: {file_exists: true}}]",
            )
            file("gone")
            awf("run", "w", "-i", "pin=4471").exits(3)
            file("fixed")
            awf("resume", "last").exits(1).says("'pin'")
            awf("resume", "last", "-i", "pin=4471").exits(0)
            log shouldBe listOf("4471-more")
        }
    }

    test("after kill -9, resume ends what was left, and repeats only the step in flight, with its key") {
        project().workflow(
            """
            a: {type: step, command: 'echo a >> log; sleep 80 >/dev/null 2>&1 & echo $! > server', on_success: b}
            b: {type: step, command: 'echo b >> log; $hang', on_success: done}
            """,
        ).run {
            val owner = spawn("run", "w")
            val child = awaitPid("pid")
            awf("resume", "last").exits(1).says("USER.RUN.ACTIVE")
            owner.destroyForcibly().waitFor()
            awf("resume-list", "-f", "json").jsonList.single().run { text("status") + text("current_step") } shouldBe "interruptedb"
            awf("resume", "last").exits(0)
            log shouldBe listOf("a", "b", "b")
            sh("uniq keys | wc -l").trim() shouldBe "1"
            isAlive(child) shouldBe false
            isAlive(awaitPid("server")) shouldBe true
            sh("kill $(cat server)")
        }
    }

    test("a kill during a post hook does not repeat the step") {
        project().workflow(good("a", "post_hook: {command: '$hang'}, on_success: done")).run {
            val owner = spawn("run", "w")
            val child = awaitPid("pid")
            owner.destroyForcibly().waitFor()
            awf("resume", "last").exits(0)
            log shouldBe listOf("a")
            isAlive(child) shouldBe false
        }
    }

    context("a hook that AWF died too soon to record is ended, but not what its step has left running") {
        val hook = "{command: '[ -e pid ] || { echo $$ > pid; kill -9 \$PPID; exec sleep 80; }'}"
        withData(nameFn = { it.first }, Triple("post", "post_hook: $hook,", ""), Triple("workflow_end", "", "hooks: {workflow_end: $hook}")) { (_, post, top) ->
            project().workflow("a: {type: step, command: 'sleep 80 >/dev/null 2>&1 & echo $! > server', $post on_success: done}", top).run {
                spawn("run", "w").waitFor()
                sql(store.resolve("awf.db"), "DELETE FROM events WHERE kind = 'process.started'")
                awf("resume", "last").exits(0)
                isAlive(awaitPid("pid")) shouldBe false
                isAlive(awaitPid("server")) shouldBe true
                sh("kill $(cat server)")
            }
        }
    }

    context("a cancel ends the step, runs the hook, and can be resumed") {
        withData("SIGTERM" to 143, "awf cancel" to 130, "kill -9, then awf cancel" to 137) { (how, code) ->
            project().workflow(
                "a: {type: step, command: '$hang', on_success: done, on_failure: done}",
                "hooks: {workflow_cancel: {command: echo cancelled >> log}}",
            ).run {
                val owner = spawn("run", "w")
                val child = awaitPid("pid")
                if ("kill" in how) owner.destroyForcibly().waitFor()
                if ("cancel" in how) awf("cancel", "last").exits(0) else owner.toHandle().destroy()
                owner.waitFor() shouldBe code
                isAlive(child) shouldBe false
                log shouldBe listOf("cancelled")
                awf("status", "last", "-f", "quiet").out shouldBe "cancelled\n"
                awf("resume", "last").exits(0)
            }
        }
    }
})
