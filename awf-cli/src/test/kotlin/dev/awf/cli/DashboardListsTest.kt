package dev.awf.cli

import com.microsoft.playwright.Page
import com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat
import com.microsoft.playwright.options.AriaRole
import dev.awf.internal.base.value.Json
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.time.Instant
import java.time.ZoneId
import kotlin.io.path.deleteExisting

private const val PEM = "-----BEGIN KEY-----\nc2VjcmV0\nbGluZXM=\n-----END KEY-----\n"

private fun Page.link(name: String) = named(AriaRole.LINK, name)

private fun Page.search(by: String, text: String) {
    field("Search by").selectOption(by)
    field("Search runs").fill(text)
    field("Search runs").press("Enter")
}

private fun Page.enterKey(key: String) = field("API key or token").run {
    fill(key)
    press("Enter")
}

/** The dashboard's lists, start form, Spend page and signing in. Anonymous callers are runners. */
class DashboardListsTest : FunSpec({
    extension(ForWholeClass { needs("chromium") })
    val issuer = autoClose(SignInIssuer())
    val chromium = autoClose(Chromium(issuer.url))
    val shared = project().apply { env["CLERK_KEY"] = "a-key-of-the-clerk" }
    shared.file(
        ".awf/config.yaml",
        """
        inputs: {env: prod, pin: configured-pin}
        prices: {large: {input: 10000, output: 0}}
        budget: {max_cost_usd_per_day: 2, max_tokens_per_day: 9000}
        auth:
          allow_anonymous: true
          anonymous_roles: [runner]
          api_keys: {keys: [{name: clerk, key_env: CLERK_KEY, roles: [runner]}]}
          oidc: {issuer: '${issuer.url}', client_id: awf, scopes: [groups]}
        """.trimIndent(),
    )
    val api by autoClose(lazy { Served(shared) })
    fun at(page: String, width: Int = 1280, test: Page.() -> Unit) = chromium.at("${api.url}/ui#/$page", width, test)

    test("a run is found by its input, label, id and day, and the pages turn both ways") {
        shared.workflow("stop: {type: terminal, status: failure}", "inputs: [{name: customer}]\nlabels: {account: 'a-{{.inputs.customer}}'}", "bill")
        val ids = (1..52).map { api.start("bill", """{"customer": "c$it", "api_key": "hunter33", "more": ["hunter33"]}""") }
        ids.forEach { api.reaches(it, "failed") }
        val days = listOf(ids.first(), ids.last()).map { Instant.parse(api.reaches(it, "failed").text("started_at")) }
            .map { it.atZone(ZoneId.systemDefault()).toLocalDate() }
        shared.dir.resolve(".awf/workflows/bill.yaml").deleteExisting()
        api.call("GET /api/executions?workflow=bill&with=inputs&limit=1").text.run { shouldContain(""""more":"[\"***\"]"""").shouldNotContain("hunter") }
        at("runs") {
            field("Workflow").selectOption("bill")
            shows("tbody", "customer=c52", "account=a-c52")
            for ((turn, first) in listOf("Older" to 27, "Older" to 2, "Newer" to 27, "Newer" to 52)) {
                link(turn).click()
                shows("tbody tr:first-child", ids[first - 1].take(8))
            }
            search("input", "c7")
            shows(".term .error", "such as customer=acme")
            search("input", "customer=c7")
            has(1, "tbody tr")
            reload()
            shows("tbody", ids[6].take(8))
            shows(".totals .failed", "Failed1")
            search("label", "account = a-c8")
            shows("main", "No run matches")
            button("Remove customer=c7").click()
            shows("tbody", ids[7].take(8))
            button("Remove account=a-c8").click()
            search("id", ids[20].take(13))
            has(1, "tbody tr")
            field("From").fill("${days.last().plusDays(1)}")
            shows("main", "No run matches")
            field("From").fill("${days.first()}")
            field("To").fill("${days.last()}")
            shows("tbody", "customer=c21")
            field("From").fill("")
            field("To").fill("${days.first().minusDays(1)}")
            shows("main", "No run matches")
        }
    }

    test("each run names its project, and the lists are of this one") {
        val other = project().apply { env["HOME"] = "${shared.home}" }
        val name = other.dir.parent.fileName
        other.workflow("stop: {type: terminal, status: failure}", name = "same").awf("run", "same").exits(3)
        other.workflow("gate: {type: approval, message: 'Theirs?', on_success: done}", name = "ask").awf("run", "ask", "--no-wait")
        shared.workflow("stop: {type: terminal}", name = "same")
        api.reaches(api.start("same"), "completed")
        at("workflows?q=same") {
            has(1, ".recent a.completed")
            has(0, ".recent a.failed")
            link("same").click()
            has(1, "tbody tr")
            link("All runs").click()
            shows("tbody .project", "${shared.dir.parent.fileName}/project")
            shows(".totals .failed", "Failed0")
            field("Project").selectOption("all")
            has(2, "tbody tr")
            field("Project").selectOption("${other.dir}")
            has(1, "tbody tr")
            locator("tbody tr:has(.failed) a").click()
            runIs("Failed")
            shows("main .project", "$name/project")
            keyboard().type("ga")
            shows("main", "Nothing is waiting")
            field("Project").selectOption("all")
            shows(".question", "Theirs?", "$name/project")
        }
    }

    test("the form shows what will apply, and sends what was typed") {
        shared.workflow(
            """keep: {type: step, command: 'printf "%s|" "{{.inputs.env}}" "{{.inputs.note}}" "{{.inputs.n}}" "{{.inputs.pem}}" > given', on_success: done}""",
            """
            inputs:
              - {name: env, default: staging, validation: {enum: [staging, prod]}}
              - {name: note, type: string, default: hello}
              - {name: n, type: integer, default: 9007199254740993, validation: {min: 1, max: 9007199254740997}}
              - {name: pem, secret: true}
              - {name: pin, secret: true}
            """,
            "form",
        )
        api.call("GET /api/workflows/local/form/graph").text shouldNotContain "configured-pin"
        at("workflows/form") {
            shows("form", "Leave as prod", "from the configuration", "integer · 1 to 9007199254740997")
            assertThat(field("n")).hasAttribute("placeholder", "9007199254740993")
            field("n").fill("9007199254740995")
            field("Send empty text as note").check()
            field("pem").focus()
            keyboard().insertText(PEM)
            assertThat(field("pem")).hasCSS("-webkit-text-security", "disc")
            waitForRequest("**/run") { button("Run").click() }.postData() shouldContain Json.write(PEM)
            runIs("Completed")
            shared.sh("cat given") shouldBe "prod||9007199254740995|${PEM.trimEnd()}|"
            tab("Inputs")
            shows(".views", "9007199254740995")
            goBack()
            assertThat(field("n")).hasValue("")
        }
    }

    test("a form keeps its values and its place while the file is broken, the server is away or the key is gone") {
        shared.workflow("say: {type: step, command: 'echo {{.inputs.word}}', on_success: done}", "inputs: [{name: word}, {name: code, secret: true}]", "kept")
        fun key() = shared.awf("auth", "key", "generate", "temp", "--role", "runner").exits(0).out.trim()
        at("workflows/kept") {
            button("Sign in").click()
            enterKey(key())
            shows(".who", "temp")
            field("word").fill("typed")
            field("code").fill("hunter44")
            val place = checkNotNull(button("Run").boundingBox()).y
            shared.edit("on_success: done", "on_success: dnoe", "kept")
            shows("main", "did you mean 'done'?", "What you have typed is kept")
            checkNotNull(button("Run").boundingBox()).y shouldBe place
            link("Workflows").first().click()
            shows(".workflows li:has-text('kept')", "problem")
            shared.edit("dnoe", "done", "kept")
            has(0, ".workflows li:has-text('kept') .badge")
            link("kept").click()

            assertThat(field("word")).hasValue("typed")
            context().setOffline(true)
            button("Run").click()
            shows("form", "cannot be reached")
            context().setOffline(false)
            shows("form", "The server is back")

            shared.awf("auth", "key", "revoke", "temp").exits(0)
            shows(".sign-in", "Invalid credentials")
            "${evaluate("JSON.stringify([sessionStorage, localStorage])")}" shouldNotContain "hunter44"
            enterKey(key())
            assertThat(field("code")).hasValue("hunter44")
            button("Run").click()
            shows(".console", "typed")
        }
    }

    test("a dialog and a comment keep what was typed while the key is gone, and no refusal moves a dialog's button") {
        val inputs = "inputs: [{name: n, type: integer, default: 1, validation: {max: 5}}, {name: code, secret: true}]"
        val states = "first: {type: step, command: 'echo {{.inputs.n}}{{.inputs.code}} > tried; test {{.inputs.n}} = 3', on_success: gate}\n" +
            "gate: {type: approval, message: 'Go?', on_success: done}"
        shared.workflow(states, inputs, "retyped")
        val id = api.start("retyped").also { api.reaches(it, "failed") }
        fun Page.signInAgain() {
            setExtraHTTPHeaders(mapOf("Authorization" to "Bearer expired"))
            evaluate("document.dispatchEvent(new Event('visibilitychange'))")
            shows(".sign-in", "Invalid credentials")
            setExtraHTTPHeaders(emptyMap())
            "${evaluate("JSON.stringify([sessionStorage, localStorage])")}" shouldNotContain "hunter55"
            enterKey("a-key-of-the-clerk")
        }
        at("runs/$id") {
            button("Sign in").click()
            enterKey("a-key-of-the-clerk")
            shows(".who", "clerk")
            for (label in listOf("Rerun", "Resume")) {
                button(label).click()
                field("From").selectOption("/first")
                field("n").fill("9")
                field("code").fill("hunter55")
                val submit = locator("dialog button.primary")
                val place = checkNotNull(submit.boundingBox()).run { x to y }
                submit.click()
                shows("dialog .field:has([data-input=n]) .error", "5")
                checkNotNull(submit.boundingBox()).run { x to y } shouldBe place
                signInAgain()
                assertThat(field("From")).hasValue("/first")
                assertThat(field("n")).hasValue("9")
                assertThat(field("code")).hasValue("hunter55")
                if (label == "Rerun") button("Close").click()
            }
            field("n").fill("3")
            locator("dialog button.primary").click()
            field("Comment").fill("seen")
            button("Signal").click()
            field("Data").fill("\"hunter55\"")
            signInAgain()
            assertThat(field("Data")).hasValue("\"hunter55\"")
            assertThat(field("Comment")).hasValue("seen")
            shared.sh("cat tried") shouldBe "3hunter55\n"
            api.call("DELETE /api/executions/$id")
        }
    }

    test("a start that is skipped says so, and the triggers show their schedule and what is wrong") {
        val top = "concurrency: {key: one, on_conflict: skip}\ntriggers: [{cron: '0 6 29 2 *', timezone: Europe/Paris}, {webhook: pushes, secret_env: UNSET}]"
        shared.workflow("hear: {type: wait, signal: never, on_success: done}", top, "single")
        val id = api.start("single")
        at("workflows?q=single") {
            shows(".schedule", "Webhook not working")
            link("single").click()
            shows(".triggers", "0 6 29 2 *", "Europe/Paris", "refuses every delivery: its variable UNSET is not set")
            button("Run").click()
            shows("form .notice", "No run was started: ${id.take(8)} holds its concurrency key")
        }
    }

    test("signing out in one tab signs out the others") {
        at("runs") {
            val second = context().newPage().apply { navigate("${api.url}/ui#/approvals") }
            for (tab in listOf(this, second)) {
                tab.bringToFront()
                tab.button("Sign in").click()
                tab.enterKey("a-key-of-the-clerk")
                tab.shows(".who", "clerk")
            }
            // A tab that is elsewhere hears nothing, and comes back with its own storage.
            val away = second.waitForPopup { second.evaluate("void open(location.href)") }
            away.shows(".who", "clerk")
            away.navigate("${api.url}/healthz")
            button("Sign out").click()
            shows(".sign-in", "You are signed out")
            second.shows(".sign-in", "You signed out in another tab")
            second.button("Go on without").click()
            second.shows(".who", "anonymous")
            away.navigate("${api.url}/ui")
            away.shows(".who", "anonymous")
        }
    }

    test("a user signs in at the issuer, stays so when the token expires, and keeps a form when the session ends") {
        shared.workflow("stop: {type: terminal}", "inputs: [{name: word}]", "sso")
        fun Page.expire() {
            val headers = Json.write(mapOf("Authorization" to "Bearer ${issuer.sign(listOf("runner"), secondsLeft = -600)}"))
            evaluate("(headers) => sessionStorage.setItem('awf.credential:/ui', headers)", headers)
            reload()
        }
        at("workflows/sso") {
            button("Sign in").click()
            button("Sign in with 127.0.0.1").click()
            shows(".who", "Ada", "runner")
            url() shouldBe "${api.url}/ui#/workflows/sso"
            field("word").fill("typed")
            repeat(2) {
                expire()
                shows(".who", "Ada")
            }
            issuer.endSessions()
            expire()
            shows(".sign-in", "Credentials expired")
            button("Sign in with 127.0.0.1").click()
            assertThat(field("word")).hasValue("typed")
            button("Run").click()
            runIs("Completed")
            api.call("GET /api/executions?workflow=sso").text shouldContain """"user":"ada""""
        }
    }

    test("a sign-in at the issuer that fails says why") {
        val used = """{"code": "used", "code_verifier": "v", "redirect_uri": "${api.url}/ui"}"""
        api.call("POST /api/auth/oidc/token", used).has(401).text shouldContain "invalid_grant"
        at("runs") {
            navigate("${api.url}/ui?code=old&state=stale")
            shows(".sign-in", "not started in this tab")
            issuer.denies = true
            button("Sign in with 127.0.0.1").click()
            shows(".sign-in", "Ada said no")
            issuer.denies = false
            issuer.audience = "account"
            button("Sign in with 127.0.0.1").click()
            shows(".sign-in", "'aud' lacks awf")
            issuer.audience = "awf"
        }
    }

    test("the Spend page adds up cost and tokens, draws them, and shows the daily budget") {
        at("spend", width = 360) {
            shows("main", "No model calls", "$0.00 of $2.00")
            MockServer(MockServer.chat("Done.")).use { model ->
                for ((workflow, name) in listOf("triage" to "small", "review" to "large", "review" to "large")) {
                    val options = "options: {base_url: '${model.url}', model: $name}"
                    shared.workflow("ask: {type: agent, provider: openai_compatible, prompt: Go, $options, on_success: done}", name = workflow)
                    api.reaches(api.start(workflow), "completed")
                }
            }
            val today = api.call("GET /api/usage/budget").body.child("spent").whole("calls")
            field("Colour by").selectOption("model")
            shows(".totals", "Cost$2.00", "Tokens in300", "Calls3")
            if (today == 3L) shows(".budget", "$2.00 of $2.00", "360 tokens of 9,000", "The daily budget is spent")
            shows("main", "leaves out 1 call with no price")
            shows("[aria-label='By workflow']", "review2240$2.00", "triage1120no price")
            shows("[aria-label='By model']", "large2240$2.00")
            shows(".chart:has([aria-label='Tokens by day']) .legend", "large240", "small120", "Daily budget9,000")
            has(2, ".plot canvas")
            val bar = "([r, g, b]) => [...document.querySelectorAll('canvas')].every((c) => c.getContext('2d').getImageData(0, 0, c.width, c.height).data" +
                ".some((red, i, all) => i % 4 === 0 && red === r && all[i + 1] === g && all[i + 2] === b))"
            waitForFunction(bar, listOf(0x5b, 0x54, 0xe8))
            button("Switch between light and dark").click()
            waitForFunction(bar, listOf(0x8f, 0x8a, 0xff))
            evaluate("document.documentElement.scrollWidth") shouldBe 360
            link("review").click()
            shows("tbody tr:first-child .cost", "$1.00")
        }
    }
})
