package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe

private const val INPUTS = "inputs: [{name: n, type: integer, default: 1, validation: {max: 5}}]"

/** The first trigger stands on line 4. */
fun Project.triggered(
    vararg triggers: String,
    states: String = "a: {type: step, command: 'true', on_success: done}",
    inputs: String = INPUTS,
    name: String = "w",
) = workflow(states, "$inputs\ntriggers:\n" + triggers.joinToString("\n") { "  - $it" }, name)

class TriggersCommandTest : FunSpec({
    context("validate points at a bad trigger") {
        withData(
            "{cron: '0 25 * * *'}" to "4:15: bad schedule '0 25 * * *': the hour must be 0 to 23",
            "{cron: '0 0 30 2 *'}" to "4:12: the schedule '0 0 30 2 *' can never fire",
            "{cron: '@daily', timezone: Europe/Olso}" to "did you mean 'Europe/Oslo'",
            "{cron: '@daily', timezone: '+02:00'}" to "4:32: unknown time zone",
            "{cron: '@daily', overlap: often}" to "4:31: 'overlap' of the trigger must be",
            "{cron: '@daily', catchup: true}" to "4:22: unknown key 'catchup' in the trigger",
            "{cron: '@daily', events: [push]}" to "a cron trigger takes no 'events'",
            "{cron: '@daily', inputs: {n: 6}}" to "4:34: the trigger gives a bad input: inputs.n: value 6 exceeds maximum 5",
            "{cron: '@daily', inputs: [n]}" to "'inputs' of the trigger must be a map",
            "{cron: '@daily', webhook: a}" to "has both 'cron' and 'webhook'",
            "{timezone: UTC}" to "needs 'cron' or 'webhook'",
            "'@daily'" to "4:5: a trigger must be a map",
            "{webhook: a}" to "the webhook 'a' needs 'secret_env'",
            "{webhook: a/b, secret_env: S}" to "a webhook cannot be called 'a/b'",
            "{webhook: a, secret_env: \$S}" to "must be the name of a variable",
            "{webhook: a, secret_env: S, overlap: skip}" to "a webhook trigger takes no 'overlap'",
            "{webhook: a, secret_env: S, events: []}" to "names no event",
            "{webhook: a, secret_env: S}\n  - {webhook: a, secret_env: S}" to "5:15: the webhook 'a' is declared twice",
            "{webhook: a, secret_env: S, inputs: {n: many}}" to "cannot convert",
            "{webhook: a, secret_env: S, inputs: {n: '{{.body'}}" to "bad template in 'inputs.n'",
            "{webhook: a, secret_env: S, inputs: {n: '{{.env.S}}'}}" to "they see only .body and .headers",
            "{webhook: a, secret_env: S, inputs: {n: '{{.headers.Host}}'}}" to "write host",
        ) { (trigger, message) -> project().triggered(trigger).awf("validate", "w").exits(2).says("w.yaml:", message) }
    }

    test("a required input must come from the trigger or the configuration, but its file may come later") {
        project().run {
            val inputs = "inputs: [{name: list, type: string, required: true, validation: {file_exists: true}}]"
            triggered("{cron: '@daily'}", inputs = inputs).awf("validate", "w").exits(2).says("does not give the required input 'list'")
            triggered("{cron: '@daily', inputs: {list: later.txt}}", "{webhook: a, secret_env: S}", inputs = inputs).awf("validate", "--strict", "w").exits(0)
            file(".awf/config.yaml", "inputs: {list: other.txt}")
            triggered("{cron: '@daily'}", inputs = inputs).awf("validate", "--strict", "w").exits(0)
        }
    }

    test("an undeclared input, or a template for a schedule, is warned of") {
        project().triggered("{cron: '@daily', inputs: {m: '{{.env.X}}'}}").awf("validate", "w").exits(0).says("does not declare", "is not a template")
    }

    test("the command lists those of the valid workflows") {
        project().run {
            awf("triggers").exits(0).says("No triggers")
            triggered("{cron: '15 6 * * MON-FRI', timezone: Europe/Oslo}", "{webhook: pushes, secret_env: S}")
            triggered("{cron: never}", name = "bad")
            val listed = awf("triggers", "--from", "2027-01-29T06:15:00+01:00", "--count", "2", "-f", "json").exits(0)
            listed.out.filterNot(Char::isWhitespace) shouldBe
                """{"triggers":[{"workflow":"w","type":"cron","cron":"156**MON-FRI","timezone":"Europe/Oslo",""" +
                """"next":["2027-02-01T05:15:00Z","2027-02-02T05:15:00Z"]},{"workflow":"w","type":"webhook","path":"/api/hooks/pushes"}]}"""
            awf("triggers").exits(0).says("15 6 * * MON-FRI (Europe/Oslo)", "/api/hooks/pushes", "the triggers of 'bad' are skipped")
            awf("triggers", "bad").exits(2).says("needs 5 fields")
            awf("triggers", "absent").exits(1).says("not found")
            awf("triggers", "--from", "tomorrow").exits(1).says("is not a time")
            awf("triggers", "--count", "0").exits(1).says("--count")
        }
    }

    test("a webhook's secret is withheld from a run of the command line too") {
        project().run {
            env["PUSH_PASS"] = "gooseberry"
            triggered("{webhook: a, secret_env: PUSH_PASS}", states = "a: {type: step, command: 'echo \"[\$PUSH_PASS]\" >> log', on_success: done}")
            awf("run", "w").exits(0)
            awf("run", "w", "--step", "a").exits(0)
            log shouldBe listOf("[]", "[]")
        }
    }
})
