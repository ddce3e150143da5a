package dev.awf.cli

import dev.awf.cli.faults.store
import dev.awf.internal.base.concurrent.Threads
import dev.awf.internal.base.value.Doc
import dev.awf.internal.base.value.Json
import dev.awf.internal.base.value.JsonReader
import dev.awf.internal.base.value.Values
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContain
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.ints.shouldBeGreaterThan
import io.kotest.matchers.ints.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.util.Base64
import java.util.concurrent.CompletableFuture
import java.util.concurrent.TimeUnit
import kotlin.io.path.createFile
import kotlin.io.path.createParentDirectories
import kotlin.io.path.deleteExisting
import kotlin.io.path.exists
import kotlin.io.path.readLines

private const val D = "$"

/** One real server and two worker processes, which share the project's folder. */
class TemporalTest : FunSpec({
    context("on Temporal").config(enabledOrReasonIf = { needs(listOf("temporal", "bash", "ps")) }) {
        val project = project().apply { env["DEPLOY_TOKEN"] = "worker-only-secret" }.cli("claude", "ok", "ok")
        project.env["SLACK_WEBHOOK_URL"] = "http://127.0.0.1:1/hush-variable"
        fun lines(name: String) = project.dir.resolve(name).readLines()
        DevCluster(project, "limit.historyCount.suggestContinueAsNew=150").use { cluster ->
            val workers = List(2) { cluster.worker() }
            project.env -= setOf("DEPLOY_TOKEN", "SLACK_WEBHOOK_URL")

            test("a run prints as it does locally, and status, logs and history find it") {
                project.workflow("a: {type: step, command: 'echo hello', hooks: {post: [{log: said it}]}, on_success: done}", name = "plain")
                val id = cluster.awf("run", "plain", "-o", "streaming").exits(0).says("hello", "✓ a", "said it").out.substringAfter("ID: ").take(36)
                cluster.awf("status", id.take(8)).exits(0).says("completed", "plain")
                cluster.awf("logs", "last").exits(0).out shouldBe "[a] hello\n"
                cluster.awf("history", "-w", "plain", "-f", "json").jsonList.map { it.text("id") } shouldBe listOf(id)
                cluster.awf("history", "-w", "it's", "-f", "json").exits(0).jsonList.shouldBeEmpty()
                cluster.awf("resume", id).exits(1).says("USER.RUN.FINISHED")
                cluster.awf("status", "nothing'here").exits(1).says("USER.RUN.NOT_FOUND")
                project.awf("history", "-f", "json").jsonList.shouldBeEmpty()
            }

            test("an output of 10 MB reaches the next step whole, and stays out of the history") {
                project.workflow(
                    """
                    big: {type: step, command: 'head -c 10000000 /dev/zero | tr "\0" x; echo end', transitions: [{when: 'states.big.Output contains "xend"', goto: count}, {goto: done}]}
                    count: {type: step, command: 'printf %s "{{.states.big.Output}}" | wc -c', on_success: end}
                    end: {type: terminal, result: '{{.states.count.Output}}'}
                    """,
                    name = "large",
                )
                val report = cluster.awf("run", "large", "-f", "json").exits(0).json
                report.text("result").trim().toInt() shouldBeGreaterThan 10_000_002
                report.children("steps").first().text("output") shouldContain "xend"
                cluster.history(report.text("workflow_id")).length shouldBeLessThan 100_000
            }

            test("no secret, output or definition can be read in the history or on the volume, and none is shown") {
                project.workflow(
                    """
                    a:
                      type: step
                      command: 'echo plain-words {{.inputs.pin}} ${D}DEPLOY_TOKEN keys=${D}AWF_TEMPORAL_KEYS.; yes plain-words | head -c 50000 >&2'
                      transitions: [{when: 'env.DEPLOY_TOKEN != ""', goto: b}, {goto: done}]
                    b: {type: step, command: 'echo "{{.states.a.Output}}" > seen; false', on_success: done, on_failure: {message: 'plain-words {{.states.a.Output}}'}}
                    """,
                    "inputs: [{name: pin, secret: true}]",
                    "secrets",
                )
                val ran = cluster.awf("run", "secrets", "-i", "pin=input-only-secret", "-f", "json").exits(3)
                val id = ran.json.text("workflow_id")
                lines("seen").first() shouldBe "plain-words input-only-secret worker-only-secret keys=."
                ran.json.child("error").text("message") shouldContain "plain-words *** *** keys=."
                ran.out + ran.err + cluster.awf("logs", id).out + cluster.awf("logs", id, "-f", "json").out shouldNotContain "only-secret"

                val history = cluster.history(id)
                val payloads = Regex("\"data\": \"([^\"]+)\"").findAll(history).map { Base64.getDecoder().decode(it.groupValues[1]) }.toList()
                val files = project.home.resolve(".local/share/awf/temporal").toFile().walk().filter { it.isFile }.map { it.readBytes() }.toList()
                payloads.size shouldBeGreaterThan 8
                files.size shouldBeGreaterThan 2
                (payloads + files + history.toByteArray()).map { String(it, Charsets.ISO_8859_1) }
                    .filter { "only-secret" in it || "plain-words" in it }.map { it.take(200) }.shouldBeEmpty()

                val other = Base64.getEncoder().encodeToString(ByteArray(32) { 7 })
                project.env["AWF_TEMPORAL_KEYS"] = other
                cluster.awf("status", id).exits(4).says("a key that is not in AWF_TEMPORAL_KEYS")
                cluster.awf("history").exits(0).says(id)
                project.env["AWF_TEMPORAL_KEYS"] = "$other,$TEST_KEY"
                cluster.awf("status", id).exits(0)
                project.env["AWF_TEMPORAL_KEYS"] = TEST_KEY
            }

            test("what an operation makes secret is masked from the start") {
                project.workflow(
                    """
                    a: {type: step, command: 'echo "${D}SLACK_WEBHOOK_URL {{.inputs.to}}"', transitions: [{when: 'inputs.to == ""', goto: b}, {goto: done}]}
                    b: {type: connector, module: webhook, op: send, args: {url: '{{.inputs.to}}', payload: 1}, on_success: done}
                    """,
                    "inputs: [{name: to}]",
                    "marked",
                )
                cluster.awf("run", "marked", "-i", "to=http://127.0.0.1:1/hush-input", "-f", "json").exits(0).out shouldNotContain "hush"
                cluster.awf("logs", "last").exits(0).out shouldBe "[a] *** ***\n"
            }

            test("an approval takes the first valid answer, or runs out of time") {
                project.workflow(
                    """
                    late: {type: approval, message: Quick, timeout: 1s, on_success: done, on_failure: ask}
                    ask: {type: approval, message: 'Ship after a {{.states.late.Status}} one?', on_success: done}
                    """,
                    name = "asks",
                )
                val id = cluster.start("asks")
                awaiting("the second question") { cluster.status(id).children("pending").find { it.text("step_name") == "ask" } }
                    .text("prompt") shouldBe "Ship after a failed one?"
                cluster.awf("resume", id).exits(75).says("awf respond $id <verdict> --temporal")
                cluster.awf("respond", id, "maybe").exits(1).says("is not an option")
                List(3) { CompletableFuture.supplyAsync({ cluster.awf("respond", id, "approve").code }) { Threads.start("answer", it) } }
                    .map { it.get() }.sorted() shouldBe listOf(0, 1, 1)
                cluster.reaches(id, "completed")
            }

            test("a cancel ends the process group of a sub-workflow's step, then runs the hook; a resume goes on from there") {
                project.workflow(
                    "nap: {type: step, command: '[ -e group.pid ] || { sleep 300 & echo $! > group.pid; wait; }', on_success: done}",
                    name = "napper",
                )
                project.workflow(
                    "a: {type: step, command: 'echo a >> cancel.log', on_success: call}\ncall: {type: call_workflow, workflow: napper, on_success: done}",
                    "hooks: {workflow_cancel: [{command: 'kill -0 $(cat group.pid) && ps -o stat= -p $(cat group.pid) | grep -qv Z || echo gone >> cancel.log'}]}",
                    "cancelled",
                )
                val id = cluster.start("cancelled")
                val pid = project.awaitPid("group.pid")
                cluster.awf("resume", id).exits(1).says("USER.RUN.ACTIVE")
                cluster.awf("cancel", id).exits(0)
                project.isAlive(pid) shouldBe false
                lines("cancel.log") shouldBe listOf("a", "gone")
                cluster.temporal("workflow", "describe", "-w", id) shouldContain "CANCELED"
                cluster.awf("resume-list").says(id)
                cluster.awf("resume", id).exits(0)
                lines("cancel.log") shouldBe listOf("a", "gone")
                cluster.awf("history", "-w", "cancelled", "-f", "json").jsonList.map { it.text("status") } shouldBe listOf("completed")
                cluster.awf("history", "-w", "cancelled", "-s", "cancelled", "-f", "json").jsonList.shouldBeEmpty()
            }

            test("a resume takes a mended workflow, and one that Temporal has terminated") {
                project.workflow("a: {type: step, command: 'false', on_success: ask}\nask: {type: approval, message: Sure, on_success: done}", name = "mended")
                val id = cluster.awf("run", "mended", "-f", "json").exits(3).json.text("workflow_id")
                project.edit("'false'", "'true'", "mended")
                cluster.awf("resume", id).exits(75)
                cluster.temporal("workflow", "terminate", "-w", id)
                cluster.status(id).text("status") shouldBe "interrupted"
                cluster.awf("resume", id).exits(75)
                cluster.awf("respond", id, "approve").exits(0)
            }

            test("a key queues, skips and replaces runs, and a second cancel stops a clean-up") {
                for (policy in listOf("queue", "skip", "replace")) {
                    val tell = "{type: step, command: 'echo {{.workflow.ID}} {{.workflow.Status}} >> key.log'}"
                    val last = if (policy == "replace") "{type: wait, signal: leave}" else tell
                    project.workflow(
                        "hold: {type: wait, signal: go, on_success: done}\nlast: $last",
                        "concurrency: {key: door, on_conflict: $policy}\nfinally: [last]",
                        policy,
                    )
                }
                fun start(policy: String, id: String) = cluster.awf("run", policy, "--run-id", id, "--label", "kind=keyed", "--no-wait", "-f", "json")
                start("queue", "key-a").exits(75).json.children("waits").single().text("name") shouldBe "go"
                start("queue", "key-b").exits(75).json.text("status") shouldBe "queued"
                start("skip", "key-c").exits(0).json.text("workflow_id") shouldBe "key-a"
                cluster.awf("signal", "--key", "door", "go").exits(0)
                cluster.reaches("key-b", "waiting")
                cluster.temporal("workflow", "terminate", "-w", "key-b")
                start("replace", "key-d").exits(75)
                cluster.reaches("key-d", "waiting")
                lines("key.log") shouldBe listOf("key-a completed", "key-b cancelled")
                cluster.awf("cancel", "key-d").says("clean-up is waiting")
                cluster.awf("cancel", "key-d").exits(0)
                val listed = awaiting("the list") { cluster.awf("history", "--label", "kind=keyed", "-f", "json").jsonList.takeIf { it.size >= 3 } }
                listed.map { it.text("id") } shouldBe listOf("key-d", "key-b", "key-a")
            }

            test("a long loop continues as new, and its events stay one numbered stream") {
                project.workflow(
                    "each: {type: while, while: 'true', max_iterations: 60, body: [a], on_success: done}\na: {type: step, command: 'echo {{.loop.Index}} >> loop.log'}",
                    name = "long",
                )
                val id = cluster.awf("run", "long", "-f", "json").exits(0).json.text("workflow_id")
                lines("loop.log") shouldBe (0..59).map { "$it" }
                cluster.executions(id).size shouldBeGreaterThan 2
                cluster.awf("logs", id, "-f", "json").out.trim().lines().map { Doc.of(JsonReader.read(it)).whole("seq") } shouldBe (1L..124).toList()
                cluster.awf("history", "-w", "long", "-f", "json").jsonList shouldHaveSize 1
            }

            test("a map continues as new while its items run side by side, and runs each once") {
                project.workflow(
                    """
                    list: {type: step, command: 'seq 0 249', on_success: each}
                    each: {type: map, items: '{{.states.list.Output}}', body: [a], max_concurrent: 8, result: '{{.loop.Index}}', on_success: end}
                    a: {type: step, command: 'echo {{.loop.Item}} >> map.log'}
                    end: {type: terminal, result: '{{.states.each.Output}}'}
                    """,
                    name = "many",
                )
                val report = cluster.awf("run", "many", "-f", "json").exits(0).json
                report.text("result") shouldBe Json.write((0..249).toList())
                lines("map.log").map(String::toInt).sorted() shouldBe (0..249).toList()
                cluster.executions(report.text("workflow_id")).size shouldBeGreaterThan 1
            }

            test("a map whose items start with more than one workflow task can hold spreads them over several") {
                project.workflow("nap: {type: wait, for: 1ms, on_success: done}", "inputs: [{name: text}]", "napping")
                project.workflow(
                    """
                    list: {type: step, command: 'seq 200', on_success: text}
                    text: {type: step, command: 'yes | head -c 20000', on_success: each}
                    each: {type: map, items: '{{.states.list.Output}}', body: [call], max_concurrent: 10000, on_success: end}
                    call: {type: call_workflow, workflow: napping, inputs: {text: '{{.states.text.Output}}'}}
                    end: {type: terminal, result: '{{.states.each.Response.succeeded}}'}
                    """,
                    name = "wide",
                )
                cluster.awf("run", "wide", "-f", "json").exits(0).json.text("result") shouldBe "200"
            }

            test("a cancel ends the processes of every item") {
                project.workflow(
                    """
                    each: {type: map, items: [0, 1, 2, 3], body: [nap], max_concurrent: 3, on_success: done}
                    nap: {type: step, command: 'sleep 300 & echo $! > item{{.loop.Item}}.pid; wait'}
                    """,
                    name = "napping-items",
                )
                val id = cluster.start("napping-items")
                val pids = List(3) { project.awaitPid("item$it.pid") }
                cluster.awf("cancel", id).exits(0)
                pids.filter(project::isAlive).shouldBeEmpty()
                project.dir.resolve("item3.pid").exists() shouldBe false
            }

            test("a state waits for its queue, whose worker has none of the files; later edits change nothing") {
                project.file(".awf/workflows/where.sh", "echo pinned > where")
                project.file(".awf/prompts/ask.md", "Review {{.workflow.Name}}")
                project.file(".awf/skills/tidy/SKILL.md", "---\nname: tidy\ndescription: Tidies\n---\nKeep it tidy.")
                project.file(".awf/skills/tidy/scripts/sweep.sh", "#!/bin/sh\necho swept > swept\necho swept")
                project.file(".awf/roles/critic/AGENTS.md", "Be exacting.")
                project.file(".awf/templates/scripted.yaml", "name: scripted\nstates: {scripted: {type: step, script_file: where.sh}}")
                project.workflow(
                    """
                    a: {use_template: scripted, on_success: b}
                    b: {type: agent, provider: claude, prompt_file: '{{.awf.prompts_dir}}/ask.md', skills: [tidy], role: critic, on_success: c}
                    c: {type: operation, operation: skill.run, inputs: {skill: tidy, script: sweep}, on_success: done}
                    """,
                    name = "inner",
                )
                project.workflow("call: {type: call_workflow, workflow: inner, queue: gpu, on_success: done}", name = "queued")
                val id = cluster.start("queued")
                listOf("workflows/where.sh", "workflows/inner.yaml", "prompts/ask.md", "skills/tidy/SKILL.md").forEach { project.file(".awf/$it", "edited") }
                awaiting("the queue's name") { cluster.status(id).texts("waiting_for_queues").singleOrNull() } shouldBe "gpu"
                cluster.awf("status", id).says("Waiting for a worker on: gpu")

                val far = project().cli("claude", "ok", before = "cat $(after --system-prompt-file) > system")
                val worker = cluster.worker("--queue", "gpu", "--storage", "${project.home.resolve(".local/share/awf")}", on = far)
                cluster.reaches(id, "completed").children("steps").last().text("output") shouldContain "swept"
                far.sh("cat where") shouldBe "pinned\n"
                far.sh("cat claude.1.prompt system").let { sent ->
                    listOf("Review inner", "Keep it tidy.", "Be exacting.").forEach {
                        sent shouldContain
                            it
                    }
                }
                worker.destroy()
                worker.waitFor() shouldBe 0
            }

            test("a budget counts the calls of all workers") {
                project.workflow(
                    "a: {type: agent, provider: claude, prompt: go, transitions: [{goto: a, max_visits: 5}, {goto: done}]}",
                    "budget: {max_agent_calls: 2}",
                    "spender",
                )
                cluster.awf("run", "spender").exits(3).says("2 of max_agent_calls 2")
                project.log shouldBe listOf("claude", "claude")
            }

            context("awf serve") {
                project.workflow(
                    """
                    a: {type: step, command: 'echo early; until [ -e go ]; do sleep 0.1; done; echo late', on_success: ask}
                    ask: {type: approval, message: Sure, on_success: b}
                    b: {type: step, command: '[ {{.inputs.n}} = 2 ]', on_success: done}
                    """,
                    "inputs: [{name: n, default: '1'}]",
                    "served",
                )
                project.workflow("a: {type: step, command: 'echo one >> ticks', on_success: done}", "triggers: [{cron: '@every 2s'}]", "ticking")
                project.workflow("a: {type: step, command: 'true', on_success: done}", "triggers: [{cron: '5 4 13 * FRI', timezone: Europe/Oslo}]", "rare")
                Served(project, "--temporal", cluster.address).use { api ->
                    test("it starts, streams, answers and resumes a run") {
                        val start = { api.call("POST /api/workflows/served/run", "{}", "Idempotency-Key" to "k").has(202).body.text("execution_id") }
                        val id = start()
                        start() shouldBe id
                        awaiting("live output") { api.call("GET /api/executions/$id/output?path=a").text.takeIf { it == "early\n" } }
                        val stream = CompletableFuture.supplyAsync({ api.call("GET /api/executions/$id/events").text }) { Threads.start("stream", it) }
                        project.file("go")
                        api.reaches(id, "waiting").children("pending").single().text("prompt") shouldBe "Sure"
                        api.call("POST /api/executions/$id/respond", """{"verdict": "approve"}""").has(204)
                        val frames = stream.get().split("\n\n", "\r\n\r\n").filter { "data:" in it }
                        val (output, numbered) = frames.partition { "event: output" in it }
                        output.joinToString("") { Doc.of(JsonReader.read(it.substringAfter("data:"))).text("output") } shouldBe "early\nlate\n"
                        output.filter { frame -> frame.lines().any { it.startsWith("id:") } }.shouldBeEmpty()
                        numbered.map { it.substringAfter("event: ").lines().first() }.joinToString(" ") shouldBe
                            "workflow.started step.started step.completed step.started input.required input.received step.completed step.started step.failed workflow.failed"
                        api.events(id, "Last-Event-ID" to "8").map { it.whole("seq") } shouldBe listOf(9L, 10L)

                        val alias = api.call("POST /api/executions/$id/resume", """{"input_overrides": {"n": "2"}}""").has(200).body.text("execution_id")
                        api.events(alias).map { it.text("kind") } shouldBe listOf("workflow.resumed", "step.started", "step.completed", "workflow.completed")
                        api.call("GET /readyz").has(200)
                    }

                    test("it cancels a run, and pages through them all") {
                        val id = api.start("served")
                        api.reaches(id, "waiting")
                        api.call("DELETE /api/executions/$id").has(204)
                        api.reaches(id, "cancelled")
                        val first = awaiting("the list") { api.call("GET /api/executions?workflow=served&limit=1").body.takeIf { it.has("next_cursor") } }
                        val second = api.call("GET /api/executions?workflow=served&limit=1&cursor=${first.text("next_cursor")}").body
                        (first.children("executions") + second.children("executions")).map { it.text("status") } shouldBe listOf("cancelled", "completed")
                        second.has("next_cursor") shouldBe false
                        val rows = api.call("GET /api/executions?workflow=served&with=inputs").body.children("executions")
                        rows.map { it.child("inputs").text("n") }.distinct() shouldBe listOf("1")
                    }

                    test("cron triggers are schedules, which follow the files") {
                        val fired =
                            awaiting("a tick") { api.call("GET /api/executions?workflow=ticking&status=completed").body.children("executions").firstOrNull() }
                        fired.text("trigger") shouldBe "cron"
                        fired.text("scheduled_at") shouldNotBe ""
                        cluster.awf("status", fired.text("execution_id")).exits(0)
                        project.edit("echo one", "echo two", "ticking")
                        awaiting("a tick of the edited workflow") { lines("ticks").find { it == "two" } }
                        project.dir.resolve(".awf/workflows/ticking.yaml").deleteExisting()
                        val left =
                            awaiting("one schedule to go") { Values.list(JsonReader.read(cluster.temporal("schedule", "list", "-o", "json"))).singleOrNull() }
                        val described = Doc.of(JsonReader.read(cluster.temporal("schedule", "describe", "-s", Doc.of(left).text("scheduleId"), "-o", "json")))
                        described.child("info").texts("futureActionTimes").take(8) shouldBe
                            api.call("GET /api/triggers?workflow=rare&count=8").body.children("triggers").single().texts("next")
                    }
                }
            }

            test("a restart of the server loses nothing, and meanwhile there is a clear error") {
                project.workflow(
                    """
                    a: {type: step, command: 'echo a >> restart.log', on_success: b}
                    b: {type: step, command: 'echo b >> restart.log; echo $$ > restart.pid; until [ -e down ]; do sleep 0.1; done', on_success: c}
                    c: {type: step, command: 'echo c >> restart.log', on_success: done}
                    """,
                    name = "restarted",
                )
                val following = CompletableFuture.supplyAsync({ cluster.awf("run", "restarted") }) { Threads.start("run", it) }
                project.awaitPid("restart.pid")
                cluster.restart {
                    cluster.awf("history").exits(4).says("cannot reach Temporal at ${cluster.address}")
                    project.file("down")
                }
                following.get(2, TimeUnit.MINUTES).exits(0)
                lines("restart.log") shouldBe listOf("a", "b", "c")
            }

            test("after kill -9 of a worker the other does its step again, under the same key, and no finished one") {
                project.workflow(
                    """
                    a: {type: step, command: 'echo a >> kill.log', on_success: b}
                    b: {type: step, command: 'echo ${D}AWF_IDEMPOTENCY_KEY >> kill.log; [ -e worker.pid ] || { echo $$ > step.pid; echo ${D}PPID > worker.pid; sleep 300; }', on_success: c}
                    c: {type: step, command: 'echo c >> kill.log', on_success: done}
                    """,
                    name = "killed",
                )
                val id = cluster.start("killed")
                val pid = project.awaitPid("worker.pid")
                workers.single { it.pid() == pid }.destroyForcibly().waitFor()
                project.isAlive(project.awaitPid("step.pid")) shouldBe true
                cluster.reaches(id, "completed")
                val key = lines("kill.log")[1].also { it shouldContain id }
                lines("kill.log") shouldBe listOf("a", key, key, "c")
                project.isAlive(project.awaitPid("step.pid")) shouldBe false
            }

            test("a worker that is told to stop finishes its step; the run can be read without any") {
                project.workflow(
                    "a: {type: step, command: 'echo $$ > drain.pid; sleep 2; echo drained', on_success: b}\nb: {type: step, command: 'true', on_success: done}",
                    name = "drained",
                )
                val id = cluster.start("drained")
                project.awaitPid("drain.pid")
                workers.single { it.isAlive }.apply { toHandle().destroy() }.waitFor() shouldBe 0
                cluster.awf("logs", id).exits(0).says("drained")
                cluster.history(id) shouldContain "ACTIVITY_TASK_COMPLETED"
            }

            test("prune leaves the values on a volume that another namespace's workers use too") {
                val volume = project.store.resolve("temporal")
                volume.resolve("namespaces/default").exists() shouldBe true
                val theirs = volume.resolve("values/00/theirs").createParentDirectories().createFile().apply { toFile().setLastModified(0) }
                val mark = volume.resolve("namespaces/staging").createFile()
                cluster.awf("history", "prune", "--older-than", "30d").exits(0).says("staging")
                theirs.exists() shouldBe true
                mark.deleteExisting()
                cluster.awf("history", "prune", "--older-than", "30d").exits(0)
                theirs.exists() shouldBe false
            }

            test("prune deletes the runs that have ended") {
                cluster.awf("history", "prune", "--older-than", "0s", "-f", "json").exits(0).json.integer("deleted") shouldBeGreaterThan 10
                awaiting("them to go") { cluster.awf("history", "-w", "long", "-f", "json").jsonList.takeIf { it.isEmpty() } }
                cluster.awf("history", "-f", "json").jsonList.map { it.text("workflow_name") } shouldContain "drained"
            }
        }
    }
})
