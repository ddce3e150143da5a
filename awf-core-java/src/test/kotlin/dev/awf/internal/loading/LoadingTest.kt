package dev.awf.internal.loading

import dev.awf.internal.base.error.ErrorCode
import dev.awf.internal.base.source.ProblemsException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain

/** What is found while a file is read, key by key. */
class LoadingTest : FunSpec({
    val folder = workflowFolder(
        ".awf/templates/needy.yaml" to
            "{name: needy, parameters: [{name: word, required: true}], states: {s: {type: step, command: 'echo {{parameters.word}}'}}}",
        ".awf/templates/again.yaml" to "{name: again, states: {s: {use_template: again}}}",
        ".awf/templates/list.yaml" to "[a]",
        ".awf/templates/hollow.yaml" to "{name: hollow, states: {initial: s}}",
        ".awf/templates/pair.yaml" to "{name: pair, states: {first: {type: nonsense}, pair: {type: step, command: x}}}",
        ".awf/workflows/other.yaml" to "{name: other}",
    )

    context("the file as a whole") {
        problems(
            folder,
            Frame.FILE,
            """
            »~
                error MISSING_FIELD: the file is empty | a workflow has 'name' and 'states'
            »text
                error INVALID_VALUE: a workflow must be a map, not "text" | a workflow has 'name' and 'states'
            »[1]
                error INVALID_VALUE: a workflow must be a map, not a list | a workflow has 'name' and 'states'
            »{name: w}
                error MISSING_FIELD: the workflow needs 'states'
            {name: »' ', states: {initial: z, z: {type: terminal}}}
                error MISSING_FIELD: the workflow's 'name' is empty
            {name: »[], states: »[a]}
                error INVALID_VALUE: 'name' of the workflow must be text, not a list
                error INVALID_VALUE: 'states' must be a map of states by name, not a list
            {name: w, »states: {z: {type: terminal}}}
                error MISSING_FIELD: 'states' needs 'initial' | name the first state
            {name: w, states: {initial: »[], a: »1}}
                error INVALID_VALUE: 'initial' must be a state's name, not a list
                error INVALID_VALUE: state 'a' must be a map, not "1"
            """,
        )
    }

    context("keys of the top level") {
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            »descripton: d
                warning UNKNOWN_FIELD: unknown key 'descripton' in the workflow is ignored | did you mean 'description'?
            workspace: »worktre
                error INVALID_VALUE: 'workspace' of the workflow must be one of worktree, not "worktre" | did you mean 'worktree'?
            budget: {max_tokens: »-1}
                error INVALID_VALUE: 'budget.max_tokens' of the workflow must be a whole number of 0 or more, not "-1"
            hooks: {workflow_start: [»{timeout: 1s}]}
                error MISSING_FIELD: each action of 'workflow_start' of the workflow needs 'log' or 'command'
            outputs: [{name: o, from: env.A}, {name: »o, from: env.A}]
                error INVALID_VALUE: the output 'o' is declared twice
            mcp_servers: {m: »{}}
                error MISSING_FIELD: the MCP server 'm' needs 'command' or 'url'
            mcp_servers: {m: {command: c, headers: »{a: b}}}
                error INVALID_VALUE: the MCP server 'm' has both 'command' and 'headers' | keep one
            mcp_servers: {m.n: »{command: c}}
                error INVALID_VALUE: the name of the MCP server 'm.n' has a dot in it
            """,
        )
    }

    context("inputs") {
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            inputs: [{name: x, type: Integer, default: 1, validation: {min: 1, max: 1}}]
            inputs: [»{type: string}]
                error MISSING_FIELD: the workflow needs 'inputs.name'
            inputs: [{name: x, type: »int}]
                error INVALID_INPUT: input 'x': unknown type 'int' | expected one of: string, integer, boolean
            inputs: [{name: x}, {name: »x}]
                error INVALID_INPUT: input 'x': it is declared twice
            inputs: [{name: x, required: »maybe}]
                error INVALID_VALUE: 'inputs.required' of the workflow must be true or false, not "maybe"
            inputs: [{name: x, validation: {min: »2, max: 1}}]
                error INVALID_INPUT: input 'x': min 2 is above max 1
            inputs: [{name: x, validation: {pattern: »'('}}]
                error INVALID_INPUT: input 'x': bad pattern "(": missing closing ) | patterns are RE2
            inputs: [{name: x, validation: {pattern: »'^a'}}]
                warning INVALID_INPUT: input 'x': the pattern lacks an anchor, but must match the whole value all the same | write ^…$, with .* where any text may stand
            inputs: [{name: x, validation: {pattern: '(?i)^a$'}}]
            """,
        )
    }

    context("triggers") {
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            triggers: {cron: '@daily', timezone: Europe/Oslo, overlap: queue}
            triggers: [»daily]
                error INVALID_VALUE: a trigger must be a map, not "daily" | write - cron: "0 6 * * *"
            triggers: [»{}]
                error MISSING_FIELD: the trigger needs 'cron' or 'webhook'
            triggers: [{cron: '@daily', webhook: »h}]
                error INVALID_VALUE: the trigger has both 'cron' and 'webhook' | keep one
            triggers: [{cron: '@daily', events: »[push]}]
                error INVALID_VALUE: a cron trigger takes no 'events' | remove it
            triggers: [{cron: '»61 * * * *'}]
                error INVALID_VALUE: bad schedule '61 * * * *': the minute must be 0 to 59, not '61'
            triggers: [{cron: »'0 0 30 2 *'}]
                error INVALID_VALUE: the schedule '0 0 30 2 *' can never fire | check its day and month
            triggers: [{cron: '@daily', timezone: »Europe/Olso}]
                error INVALID_VALUE: unknown time zone 'Europe/Olso' | did you mean 'Europe/Oslo'?
            triggers: [{cron: '@daily', timezone: »'+01:00'}]
                error INVALID_VALUE: unknown time zone '+01:00' | write an IANA name, such as Europe/Oslo
            triggers: [{webhook: »h}]
                error MISSING_FIELD: the webhook 'h' needs 'secret_env' | name the variable that holds the secret which deliveries are signed with
            triggers: [{webhook: »a/b, secret_env: S}]
                error INVALID_VALUE: a webhook cannot be called 'a/b' | use letters, digits, '_', '-' and '.'
            triggers: [{webhook: h, secret_env: S}, {webhook: »h, secret_env: S}]
                error INVALID_VALUE: the webhook 'h' is declared twice | rename one
            triggers: [{webhook: h, secret_env: »not a name}]
                error INVALID_VALUE: 'secret_env' must be the name of a variable | write such as PUSH_SECRET, with no $, and keep the secret out of the file
            triggers: [{webhook: h, secret_env: S, events: »[], catch_up: »true}]
                error INVALID_VALUE: 'events' names no event | leave it out to take all
                error INVALID_VALUE: a webhook trigger takes no 'catch_up' | remove it
            """,
        )
    }

    context("keys of every state") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: ' Step ', command: x, on_success: z}
            a: {type: »stepp, on_success: z, comand: x}
                error INVALID_VALUE: state 'a' has the unknown type "stepp" | did you mean 'step'?
            »a: {command: x, on_success: z}
                error MISSING_FIELD: state 'a' needs 'type'
            a: {type: step, command: x, on_success: z, »depends_on: [z]}
                warning UNKNOWN_FIELD: unknown key 'depends_on' in state 'a' is ignored
            a: {type: step, command: x, on_success: z, »on_failur: z}
                warning UNKNOWN_FIELD: unknown key 'on_failur' in state 'a' is ignored | did you mean 'on_failure'?
            a: {type: step, command: x, on_success: z, retry: {max_attempts: »0, jitter: »2}}
                error INVALID_VALUE: 'retry.max_attempts' of state 'a' must be a whole number of 1 or more, not "0"
                error INVALID_VALUE: 'retry.jitter' of state 'a' must be a number from 0 to 1, not "2"
            a: {type: step, command: x, on_success: z, retry: {backoff: »linaer, initial_delay: »soon}}
                error INVALID_VALUE: 'retry.backoff' of state 'a' must be one of constant, linear, exponential, not "linaer" | did you mean 'linear'?
                error INVALID_VALUE: 'retry.initial_delay' of state 'a' must be a duration, not "soon" | write seconds, or text such as 250ms, 30s, 1h30m or 7d
            a: {type: step, command: x, on_success: z, timeout: »soon}
                error INVALID_VALUE: 'timeout' of state 'a' must be a duration, not "soon" | write seconds, or text such as 250ms, 30s, 1h30m or 7d
            a: {type: step, command: x, on_success: z, on_failure: »{status: 2}}
                error MISSING_FIELD: state 'a' needs 'on_failure.message'
            a: {type: step, command: x, on_success: z, pre_hook: [»{}]}
                error MISSING_FIELD: each action of 'pre_hook' of state 'a' needs 'log' or 'command'
            a: {type: step, command: x, transitions: [»{when: 'true'}], on_success: z}
                error MISSING_FIELD: state 'a' needs 'transitions.goto'
            a: {type: step, command: x, transitions: [{when: '1 +»', goto: z}]}
                error BAD_EXPRESSION: bad expression in 'transitions.when' of state 'a': expected a value, found the end
            a: {type: step, command: '»{{if .inputs.who}}', on_success: z}
                error BAD_TEMPLATE: bad template in 'command' of state 'a': 'if' is not closed | add {{end}}
            """,
        )
    }

    context("parallels, loops and calls") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: parallel, steps: [{name: b, command: x}], on_success: z}
            »a: {type: parallel, on_success: z}
                error MISSING_FIELD: state 'a' needs 'parallel' or 'steps'
            a: {type: parallel, parallel: »[], on_success: z}
                error INVALID_VALUE: 'parallel' of state 'a' must list at least one state
            a: {type: parallel, steps: [»b], on_success: z}
                error INVALID_VALUE: each of 'steps' of state 'a' must be a map, not "b" | list states' names under 'parallel'
            a: {type: parallel, steps: [»{command: x}], on_success: z}
                error MISSING_FIELD: each of 'steps' of state 'a' needs 'name'
            a: {type: parallel, steps: [{name: »z, command: x}], on_success: z}
                error INVALID_VALUE: the name 'z' is used twice
            a: {type: while, while: 'true', until: »'true', body: [b], on_complete: z}, b: {type: step, command: x}
                error INVALID_VALUE: state 'a' has both 'while' and 'until' | keep one
            a: {type: while, body: »[], on_complete: z}
                error INVALID_VALUE: 'body' of state 'a' must list at least one state
            a: {type: for_each, items: »{k: v}, body: [b], on_complete: z}, b: {type: step, command: x}
                error INVALID_VALUE: 'items' of state 'a' must be a list or a template, not a map
            a: {type: while, body: [b], on_complete: z, on_success: »a}, b: {type: step, command: x}
                warning INVALID_VALUE: state 'a' has both 'on_complete' and 'on_success', and goes to 'z' | keep one
            a: {type: while, body: [b], on_complete: z, on_success: z}, b: {type: step, command: x}
            a: {type: while, body: [b], on_complete: '', on_success: z}, b: {type: step, command: x}
            a: {type: call_workflow, call_workflow: {workflow: other}, on_success: z}
            a: {type: call_workflow, workflow: other, call_workflow: {workflow: »other}, on_success: z}
                error INVALID_VALUE: state 'a' has 'workflow' both on the state and under 'call_workflow' | keep one
            """,
        )
    }

    context("state templates") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {use_template: needy, parameters: {word: hi}, on_success: z}
            a: {use_template: pair, on_success: z}
            a: {use_template: »gone, on_success: z}
                error MISSING_TEMPLATE: state 'a' uses the template 'gone', which does not exist | create .awf/templates/gone.yaml
            a: {use_template: »neddy, on_success: z}
                error MISSING_TEMPLATE: state 'a' uses the template 'neddy', which does not exist | did you mean 'needy'?
            a: {use_template: »needy, on_success: z}
                error MISSING_FIELD: state 'a' needs the parameter 'word' of the template 'needy'
            a: {use_template: needy, parameters: »[hi], on_success: z}
                error INVALID_VALUE: 'parameters' of state 'a' must be a map, not a list
            a: {use_template: needy, parameters: {word: hi, »wrod: ho}, on_success: z}
                warning UNKNOWN_FIELD: the template 'needy' declares no parameter 'wrod' | did you mean 'word'?
            a: {use_template: again, on_success: z}
                error CYCLE_DETECTED at .awf/templates/again.yaml:1:42: the template 'again' uses itself: again -> again
            a: {use_template: list, on_success: z}
                error INVALID_VALUE at .awf/templates/list.yaml:1:1: a template must be a map, not a list
            a: {use_template: hollow, on_success: z}
                error INVALID_VALUE at .awf/templates/hollow.yaml:1:24: the template 'hollow' holds no state
            """,
        )
    }

    test("a file that does not parse has that one problem, and no workflow") {
        val result = folder.load("name: w\nstates: [")
        result.problems.map { it.code to "${it.position}" } shouldBe listOf(ErrorCode.YAML_SYNTAX to "w.yaml:2:10")
        shouldThrow<ProblemsException> { result.require() }.code() shouldBe ErrorCode.YAML_SYNTAX
    }

    context("a problem's excerpt shows an input's value only if it is no secret") {
        fun shown(keys: String) = folder.load(Frame.TOP_LEVEL.around(keys)).problems.first().render(true)

        test("an ordinary input") { shown("inputs: [{name: x, defualt: hunter2}]") shouldContain "hunter2" }
        withData(
            "inputs: [{name: x, secret: true, defualt: hunter2}]",
            "inputs: [{name: x, secret: maybe, default: hunter2}]",
            "inputs: [{name: api_token, type: int, default: hunter2}]",
            "inputs: [{name: x, secret: true, validation: {enum: [hunter2], pattern: '('}}]",
            "inputs: {api_token: hunter2}",
            "triggers: [{cron: '@daily', inputs: {api_token: hunter2}}]",
        ) { keys -> shown(keys) shouldNotContain "hunter2" }
    }
})
