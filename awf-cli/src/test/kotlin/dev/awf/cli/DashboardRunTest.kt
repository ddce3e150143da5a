package dev.awf.cli

import com.microsoft.playwright.Page
import com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat
import com.microsoft.playwright.options.AriaRole
import dev.awf.internal.base.value.Json
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import io.kotest.matchers.string.shouldNotContain
import io.kotest.matchers.string.shouldStartWith
import java.nio.file.Files
import kotlin.io.path.readText

private fun untilFile(name: String) = "until [ -f $name ]; do sleep 0.05; done"

private fun Page.card(text: String) = locator(".question:has-text('$text')")

private fun Page.answer(text: String, option: String) = card(text).locator("button:text-is('$option')")

private fun Page.column(name: String, vararg cells: String) = assertThat(locator(".items td.$name")).containsText(arrayOf(*cells))

private fun Page.saved() = waitForDownload { button("Download").click() }.path()

/** The page of one run, and questions wherever they show, in a real browser. */
class DashboardRunTest : FunSpec({
    extension(ForWholeClass { needs("chromium") and needs("git") })
    val chromium = autoClose(Chromium())
    val shared = project()
    val api by autoClose(lazy { Served(shared) })
    fun at(page: String, width: Int = 1280, test: Page.() -> Unit) = chromium.at("${api.url}/ui#/$page", width, test)
    fun reached(status: String, workflow: String, inputs: String = "{}") = api.start(workflow, inputs).also { api.reaches(it, status) }

    test("no card of the inbox moves, whoever answers and whatever is asked meanwhile") {
        shared.workflow("gate: {type: approval, message: 'Order {{.inputs.n}}?', on_success: done}", "inputs: [{name: n}]", "order")
        val ids = (1..3).map { reached("waiting", "order", """{"n": $it}""") }
        at("approvals") {
            has(3, ".question")
            fun places() = (1..3).map { answer("Order $it?", "approve").evaluate("button => button.getBoundingClientRect().top + scrollY") }
            val before = places()
            answer("Order 3?", "approve").dblclick()
            assertThat(card("Order 3?")).containsText("You answered “approve”.")
            api.call("POST /api/executions/${ids[1]}/respond", """{"verdict": "reject", "comment": "too dear"}""").has(204)
            assertThat(card("Order 2?")).containsText("answered “reject”: too dear")
            val later = reached("waiting", "order", """{"n": 4}""")
            has(4, ".question")
            api.call("DELETE /api/executions/$later")
            assertThat(card("Order 4?")).containsText("closed without an answer")
            places() shouldBe before
            api.reaches(ids[2], "completed")
            api.call("GET /api/executions/${ids[0]}").body.text("status") shouldBe "waiting"
        }
    }

    test("a failed loop names its item and command, and its links outlast a resume") {
        shared.workflow(
            """
            each: {type: for_each, items: ${Json.write((1..50).map { "shop-$it" })}, body: [bill], on_complete: done}
            bill: {type: step, command: 'test {{.loop.Item}} != shop-37 || test -f mended # {{.inputs.pin}}'}
            """,
            "inputs: [{name: pin, secret: true, default: hunter22}, {name: big, type: integer}]",
            "billing",
        )
        val id = reached("failed", "billing", """{"big": 9007199254740995}""")
        at("runs/$id?view=timeline") {
            shows(".card.step", "Round37 of 50", "Valueshop-37", "test shop-37 != shop-37 || test -f mended # ***")
            field("Filter steps").fill("test shop-37")
            has(1, ".row")
            field("Filter steps").fill("shop-36")
            shows(".row", "round 36")
            field("Filter steps").fill("shop-37")
            shows(".row", "shop-37 · test shop-37")
            locator(".row").click()
            val failed = url()
            shared.file("mended")
            button("Resume").click()
            locator("dialog button.primary").click()
            runIs("Completed")
            shows(".told", "You resumed this run.")

            navigate(failed)
            shows(".card.step", "Failed", "taken this visit back", "Commandtest shop-37")
            shows(".laps", "37 of 50")
            navigate(failed.substringBefore("&at="))
            shows(".card.step", "Completed", "A resume ran this step again")
            shows(".laps", "37 of 50")
            navigate("${api.url}/ui#/runs/$id?view=inputs&step=absent")
            shows(".card.step", "this run has no visit absent")
            shows(".views", "9007199254740995")
        }
    }

    test("only the routes that were taken are lit, and a run opens on the step that ended it") {
        shared.workflow(
            """
            lint: {type: step, command: 'exit 1', continue_on_error: true, on_success: judge}
            judge: {type: step, command: 'echo judged', on_success: done, transitions: [{when: '1 == 2', goto: lost}, {when: '2 == 2', goto: lost}]}
            lost: {type: terminal, status: failure}
            """,
            name = "routes",
        )
        at("runs/${reached("failed", "routes")}") {
            shows(".step h2", "judge")
            assertThat(locator(".condition.taken")).hasText(arrayOf("2 == 2"))
            assertThat(button("lint, failed")).isVisible()
            has(1, ".line.despite")
            has(1, ".line.taken:not(.despite)")
        }
    }

    test("a run's graph and its steps' definitions are those that ran, while a rerun's form has the inputs of the file as it is now") {
        shared.workflow("say: {type: step, command: 'echo before', on_success: done}", "inputs: [{name: word}]", "edited")
        val id = reached("completed", "edited")
        shared.edit("echo before", "echo after {{.inputs.added}}", "edited")
        shared.edit("{name: word}", "{name: added, required: true}", "edited")
        shared.edit("on_success: done}", "on_success: done, on_failure: later}\n  later: {type: step, command: 'true', on_success: done}", "edited")
        at("runs/$id") {
            tab("Definition")
            shows(".step .body.definition", "echo before")
            tab("Graph")
            shows(".graph", "say")
            assertThat(locator(".graph")).not().containsText("later")
            button("Rerun").click()
            field("added").fill("all")
            field("added").press("Enter")
            shows(".console", "after all")
            has(0, "dialog")
            goBack()
            shows(".console", "before")
            has(0, "dialog")
        }
    }

    test("a failed map opens on the item that its error names, and tells that item's value") {
        shared.workflow(
            """
            each: {type: map, items: [late, early, fine], body: [check], strategy: all_complete, on_success: done}
            check: {type: step, command: 'test {{.loop.Item}} = fine'}
            """,
            name = "named",
        )
        at("runs/${reached("failed", "named")}") {
            shows(".card.step", "each[0]/check")
            assertThat(locator(".run > .notice.failed a")).hasText("each[0] (late)")
            named(AriaRole.LINK, "fine").click()
            shows(".card.step", "Valuefine")
            locator(".run > .notice.failed a").click()
            shows(".card.step", "each[0]/check")
        }
    }

    test("output looks as in a terminal, can be paged and saved after a resume, and a link to it opens on it on a phone") {
        shared.file("paint.sh", """printf '\033[31mred\r\033[0m\n\033[38;5;208morange\033[0m\nlong line\r\033[Kshort\n'; echo warned >&2""")
        shared.file("spill.sh", """test -f spilt && exit; touch spilt; head -c 99996 /dev/zero | tr '\0' a; printf '\033[38;5;46mgreen'; seq 30000; exit 1""")
        shared.workflow(
            "paint: {type: step, command: 'sh paint.sh', on_success: spill}\nspill: {type: step, command: 'sh spill.sh', on_success: done}",
            name = "prints",
        )
        val id = reached("failed", "prints")
        api.call("POST /api/executions/$id/resume").has(200)
        api.reaches(id, "completed")
        at("runs/$id?step=paint&view=timeline", width = 360) {
            shows(".toolbar", "has stderr")
            assertThat(locator(".console")).isInViewport()
            assertThat(locator(".console span:text-is('orange')")).hasCSS("color", "rgb(255, 135, 0)")
            field("Stream").selectOption("stdout")
            has(0, ".console .stderr")
            locator(".console").textContent() shouldBe "red\norange\nshort\n"
            saved().readText() shouldContain "long line"

            locator(".row.superseded").click()
            shows(".console", "30000")
            button("Start").click()
            shows(".range", "At 0 B")
            shows(".console", "aaa")
            locator(".console").textContent() shouldEndWith "aaa"
            button("Later").click()
            assertThat(locator(".console span:has-text('green')")).hasCSS("color", "rgb(0, 255, 0)")
            locator(".console").textContent() shouldStartWith "green1\n"
            Files.size(saved()) shouldBe 268_905
        }
    }

    test("a step that waits to retry has had one attempt, a signal can be sent, and hooks and messages are on the page") {
        shared.workflow("flaky: {type: step, command: 'false', retry: {max_attempts: 2, initial_delay: 3h, max_delay: 3h}, on_success: done}", name = "later")
        shared.workflow(
            """
            hear: {type: wait, signal: ci, hooks: {pre: [{command: 'exit 7'}]}, on_success: end}
            end: {type: terminal, message: 'All is shipped'}
            """,
            name = "hears",
        )
        at("runs/${reached("waiting", "later")}") {
            shows(".card.step", "Waiting", "Attempts1", "Next attemptin 3 hours")
            button("Cancel run").dblclick()
            button("Cancel the run").click()
            shows(".told", "You cancelled this run.")

            navigate("${api.url}/ui#/runs/${reached("waiting", "hears")}")
            shows(".run > .notice.interrupted", "hear: ", "pre", "7")
            button("Signal").click()
            assertThat(field("Name")).hasValue("ci")
            field("Data").fill("{oops")
            button("Send the signal").click()
            shows("dialog", "not JSON")
            field("Data").fill("""{"build": 9007199254740995}""")
            button("Send the signal").click()
            runIs("Completed")
            shows(".told", "You sent the signal ci.")
            shows(".run > .notice.completed", "All is shipped")
            shows(".story", "Signal ci from", "9007199254740995")
        }
    }

    test("an agent's fallback, system prompt and tool result are told, and an empty reply sends nothing") {
        MockServer { if ("\"down\"" in it.body) MockServer.Reply("too busy", 503) else MockServer.chat("**Which** file?") }.use { model ->
            fun options(name: String) = "options: {base_url: '${model.url}', model: $name, system_prompt: Be brief}"
            shared.cli("claude", "tool-use").workflow(
                """
                ask: {type: agent, provider: claude, prompt: Say hello, on_success: talk}
                talk: {type: agent, provider: openai_compatible, mode: conversation, prompt: Mend it, ${options("down")}, on_success: done,
                  fallback: [{provider: openai_compatible, ${options("spare")}}]}
                """,
                name = "falls",
            )
            val id = reached("waiting", "falls")
            at("runs/$id") {
                shows(".turn.failure", "Fell back to openai_compatible, spare", "openai_compatible failed", "503", "Be brief")
                shows(".turn.answer", "Answer from openai_compatible, spare")
                shows(".turn.answer strong", "Which")
                has(1, ".turn.asked")
                assertThat(button("End the conversation")).isEnabled()
                assertThat(button("Send")).isDisabled()
                button("Send").dispatchEvent("click")
                field("Reply").fill("Main.kt")
                button("Send").click()
                has(2, ".turn.answer")
                api.reaches(id, "waiting")
                button("Cancel run").click()
                button("Cancel the run").click()
                runIs("Cancelled")
                shows(".step .facts", "Tokens240")
                button("ask, completed").click()
                shows(".result", "hello")
            }
        }
    }

    test("a map is a table to filter and open, and its failures or a step are rerun in a click") {
        shared.cli("claude", *Array(9) { "tool-use" }).workflow(
            """
            list: {type: step, command: 'echo listed >> fan.log', on_success: each}
            each: {type: map, items: [ash, birch, cedar], body: [ask, plant], strategy: best_effort, max_concurrent: 1, on_success: done}
            ask: {type: agent, provider: claude, prompt: 'Say hello'}
            plant: {type: step, command: 'echo {{.loop.Item}} >> fan.log; test {{.loop.Item}} != birch || test -f watered'}
            """,
            name = "forest",
        )
        val id = reached("completed", "forest")
        at("runs/$id") {
            column("value", "ash", "birch", "cedar")
            column("status", "Completed", "Failed", "Completed")
            column("cost", "$0.0007", "$0.0007", "$0.0007")
            button("Value").click()
            button("Value").click()
            column("value", "cedar", "birch", "ash")
            field("Filter items").fill("ced")
            has(1, ".items tbody tr")
            field("Filter items").fill("")
            field("Items' status").selectOption("failed")
            has(1, ".items tbody tr")
            named(AriaRole.LINK, "birch").click()
            shows(".card.step", "each[1]/plant", "Item2 of 3", "test birch != birch")

            listOf("watered", "fan.log").forEach { shared.file(it) }
            button("Rerun the failures").dblclick()
            shows(".run > .notice.queued", "This is a rerun of ${id.take(8)}")
            runIs("Completed")
            column("status", "Completed kept", "Completed", "Completed kept")
            shared.sh("cat fan.log") shouldBe "birch\n"
            val second = url()
            tab("Graph")
            button("each, completed").click()
            button("Rerun from here").click()
            shows(".run > .notice.queued", second.substringAfter("runs/").take(8))
            runIs("Completed")
            shared.sh("sort fan.log") shouldBe "ash\nbirch\nbirch\ncedar\n"
        }
    }

    test("an approval has its item's diff beside it and is safe Markdown, and the run has all the changes") {
        shared.sh("git init -q . && echo old > notes.txt && git add notes.txt && git -c user.name=t -c user.email=t@t commit -qm first")
        val question = "Merge **{{.loop.Item}}**?\n\n- [docs](https://example.org/d) [bad](javascript:alert(1))\n" +
            "- ![x](https://example.org/x.png) <script>y</script>"
        shared.workflow(
            """
            each: {type: map, items: [api, web], body: [edit, gate], workspace: worktree, on_success: done}
            edit: {type: step, command: 'echo {{.loop.Item}} > notes.txt; echo "<b>" > "é {{.loop.Item}}.md"'}
            gate: {type: approval, message: ${Json.write(question)}}
            """,
            name = "edits",
        )
        val id = api.start("edits").also { run -> api.until(run) { it.children("pending").size == 2 } }
        at("approvals") {
            val web = card("Merge web?")
            web.scrollIntoViewIfNeeded()
            assertThat(web.locator(".file summary code")).hasText(arrayOf("notes.txt", "é web.md"))
            assertThat(web.locator(".added span, .removed span")).hasText(arrayOf("-old", "+web", "+<b>"))
            assertThat(web.locator(".prompt strong")).hasText("web")
            assertThat(web.locator(".prompt a[href][rel*=noopener]")).hasText(arrayOf("docs", "x"))
            web.locator(".prompt").innerHTML() shouldNotContain "javascript"
            assertThat(web).containsText("<script>y</script>")
            has(0, "main img, main script")

            navigate("${api.url}/ui#/runs/$id?view=items")
            column("branch", "each-0", "each-1")
            column("status", "Waiting", "Waiting")
            tab("Changes")
            shows(".views", "4 files +4 −2", "each[0] (awf/", "each[1] (awf/")
        }
    }

    context("with two users, and a server that is killed") {
        val model = autoClose(MockServer(MockServer.chat("not json")))
        val project = project()
            .workflow("gate: {type: approval, message: 'Ship it?', on_success: done}", name = "ship")
            .workflow(
                "gate: {type: approval, message: 'Unlock?', on_success: use}\n" +
                    "use: {type: step, command: 'printf %s \"{{.inputs.pin}}\" > pin', on_success: done}",
                "inputs: [{name: pin, secret: true, required: true}]",
                "locked",
            )
            .workflow("slow: {type: step, command: 'sleep 0.3; echo begun; ${untilFile("go")}', on_success: done}", name = "slow")
            .workflow(
                """
                ask: {type: agent, provider: openai_compatible, prompt: Hi, output_format: json, options: {base_url: '${model.url}', model: m},
                  retry: {max_attempts: 2, initial_delay: 1h, max_delay: 1h}, on_success: done}
                """,
                name = "spends",
            )
        project.file(".awf/config.yaml", "auth: {api_keys: {}}")
        val (ann, bob) = listOf("ann", "bob").map { project.awf("auth", "key", "generate", it, "--role", "runner").exits(0).out.trim() }
        var server = Served(project)
        fun call(route: String, body: String? = null) = server.call(route, body, "X-API-Key" to ann).body
        fun start(workflow: String, inputs: String = "{}") = call("POST /api/workflows/$workflow/run", """{"inputs": $inputs}""").text("execution_id")
        fun signedIn(key: String, page: String, test: Page.() -> Unit) = chromium.at("${server.url}/healthz") {
            setExtraHTTPHeaders(mapOf("X-API-Key" to key))
            navigate("${server.url}/ui#/$page")
            test()
        }

        try {
            test("the loser of two answers is told who won, and keeps the comment") {
                val id = start("ship")
                signedIn(bob, "approvals") {
                    field("Comment").fill("not today")
                    // Bob's answer is under way while Ann gives hers.
                    route("**/respond") { held ->
                        signedIn(ann, "runs/$id") {
                            button("approve").click()
                            runIs("Completed")
                            shows(".question", "You answered “approve”.")
                        }
                        held.resume()
                    }
                    button("reject").click()
                    waitForCondition { "ann answered" in locator(".outcome").innerText() }
                    has(0, ".bar .count")
                    shows(".outcome", "Your answer was not taken. apikey:ann answered “approve”.")
                    assertThat(field("Comment")).hasValue("not today")
                }
            }

            test("after a crash a card asks for the lost secret, a visit keeps its time, and an agent has all its tokens") {
                val (locked, slow, spends) = listOf(start("locked", """{"pin": "hunter22"}"""), start("slow"), start("spends"))
                signedIn(ann, "runs/$slow?view=timeline") {
                    shows(".console", "begun")
                    waitForCondition { listOf(locked, spends).all { call("GET /api/executions/$it").text("status") == "waiting" } }
                    server.crash()
                    project.file("go")
                    server = Served(project, "--port", server.url.substringAfterLast(':'))
                    runIs("Completed")
                    val time = locator(".row.interrupted .time").innerText()
                    time shouldContain "≥"
                    time shouldNotBe "≥ 0 ms"
                    reload()
                    shows(".row.interrupted .time", time)

                    navigate("${server.url}/ui#/runs/$locked")
                    button("approve").click()
                    shows(".outcome", "Your answer was not taken", "pin")
                    field("pin").fill("two\nlines")
                    button("approve").click()
                    runIs("Completed")
                    project.sh("cat pin") shouldBe "two\nlines"

                    server.call("DELETE /api/executions/$spends", null, "X-API-Key" to ann).has(204)
                    project.edit("1h, max_delay: 1h", "1ms", "spends")
                    call("POST /api/executions/$spends/resume")
                    navigate("${server.url}/ui#/runs/$spends")
                    runIs("Failed")
                    shows(".step .facts", "Tokens${120 * model.seen.size}", "Calls${model.seen.size}")
                }
            }
        } finally {
            server.close()
        }
    }
})
