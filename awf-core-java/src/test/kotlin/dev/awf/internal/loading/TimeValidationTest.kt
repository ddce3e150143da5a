package dev.awf.internal.loading

import io.kotest.core.spec.style.FunSpec

/** Waits, clean-up, labels, keys and the webhooks that signal. */
class TimeValidationTest : FunSpec({
    val folder = workflowFolder(".awf/workflows/keyed.yaml" to "{name: keyed, concurrency: {key: k}}")

    context("waits") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: wait, for: 7d, on_success: z}
            a: {type: wait, until: '2031-05-06T07:08:09.5+02:00', on_success: z}
            a: {type: wait, signal: ci, timeout: 3d, on_success: z}
            a: {type: wait, until: '{{.inputs.who}}', on_success: b}, b: {type: wait, signal: 'ci-{{.inputs.who}}', on_success: z}
            »a: {type: wait, on_success: z}
                error MISSING_FIELD: state 'a' needs 'for', 'until' or 'signal'
            a: {type: wait, for: 1s, signal: »ci, on_success: z}
                error INVALID_VALUE: state 'a' has both 'for' and 'signal' | keep one; 'timeout' limits a wait for a signal
            a: {type: wait, for: »shortly, on_success: z}
                error INVALID_VALUE: 'for' of state 'a' must be a duration, not "shortly" | write seconds, or text such as 250ms, 30s, 1h30m or 7d
            a: {type: wait, until: »2031-05-06, on_success: z}
                error INVALID_VALUE: 'until' of state 'a' must be a time, not "2031-05-06" | write RFC 3339, such as 2031-05-06T07:08:09Z
            a: {type: wait, signal: »' ci', on_success: z}
                error INVALID_VALUE: 'signal' of state 'a' must be a name, not " ci" | use 1 to 256 characters on one line, with no space at either end
            a: {type: wait, for: '{{.inputs.»whom}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads inputs.whom, but the input 'whom' is not declared | did you mean 'who'?
            """,
        )
    }

    context("compensate") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: step, command: x, compensate: u, on_success: z}, u: {type: step, command: 'x {{.states.a.Output}}'}
            a: {type: for_each, items: [1], body: [b], on_success: z}, b: {type: step, command: x, compensate: u}, u: {type: step, command: 'x {{.loop.Item}}'}
            a: {type: step, command: x, compensate: u, on_success: z}, u: {type: parallel, parallel: [v]}, v: {type: step, command: 'x {{.states.a.Output}}'}
            a: {type: step, command: x, compensate: u, on_success: u}, u: {type: step, command: x, on_success: z}
            a: {type: step, command: x, compensate: u, on_success: u, on_failure: z}, »u: {type: step, command: x}
                error INVALID_TRANSITION: state 'u' has no route | add on_success, on_failure or transitions
            a: {type: step, command: x, compensate: »undo, on_success: z}
                error MISSING_STATE: state 'a' is compensated by 'undo', which does not exist
            a: {type: step, command: x, compensate: »z, on_success: z}
                error INVALID_VALUE: state 'a' is compensated by 'z', which is a terminal | name a state that does the clean-up
            a: {type: step, command: x, compensate: u, on_success: z}, »u: {type: step, command: x, on_success: z}
                warning INVALID_TRANSITION: state 'u' runs only as clean-up, so its routes are ignored | remove them; to clean up in several steps, use a group
            a: {type: step, command: x, compensate: u, on_success: z}, u: {type: step, command: x, compensate: »a}
                warning INVALID_VALUE: state 'u' runs only as clean-up, which is never undone | remove 'compensate'
            a: {type: wait, for: 1, compensate: u, on_success: b}, b: {type: wait, for: 1, on_success: z}, u: {type: step, command: 'x {{».states.b.Output}}'}
                lint UNDEFINED_REFERENCE: state 'u' reads states.b.Output, but 'b' cannot have run by then
            a: {type: step, command: x, compensate: u, on_success: z}, u: {type: step, command: 'x {{».loop.Item}}'}
                lint UNDEFINED_REFERENCE: state 'u' reads loop.Item, but it runs in no loop
            a: {type: step, command: 'x {{».states.u.Output}}', compensate: u, on_success: z}, u: {type: step, command: x}
                lint UNDEFINED_REFERENCE: state 'a' reads states.u.Output, but 'u' cannot have run by then
            """,
        )
    }

    context("finally") {
        problems(
            folder,
            Frame.CLEAN_UP,
            """
            f: {type: step, command: 'x {{.workflow.Status}} {{.error.State}} {{.states.a.Output}}'}, g: {type: step, command: 'x {{.states.f.Output}}'}
            f: {type: step, command: 'x {{if .states.b}}{{.states.b.Output}}{{end}}'}, g: {type: wait, for: 1s}
            f: {type: step, command: 'x {{».states.b.Output}}'}, g: {type: step, command: x}
                warning MAYBE_NOT_RUN: state 'f' reads states.b.Output, but the path a -> finally does not run 'b' first | wrap it in {{if .states.b}}…{{end}}
            f: {type: step, command: 'x {{».states.g.Output}}'}, g: {type: step, command: x}
                lint UNDEFINED_REFERENCE: state 'f' reads states.g.Output, but 'g' cannot have run by then
            """,
        )
        problems(
            folder,
            Frame.FILE,
            """
            {name: w, finally: [»nowhere], states: {initial: z, z: {type: terminal}}}
                error MISSING_STATE: 'finally' has 'nowhere', which does not exist
            {name: w, finally: [»z], states: {initial: z, z: {type: terminal}}}
                error INVALID_VALUE: 'finally' has 'z', which is a terminal | name a state that does the clean-up
            {name: w, finally: [f, »f], states: {initial: z, z: {type: terminal}, f: {type: step, command: x}}}
                error INVALID_VALUE: 'finally' has 'f' twice
            """,
        )
    }

    context("labels and keys") {
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            inputs: [{name: n}], labels: {a: '{{.inputs.n}}', b: '{{.env.STAGE}}'}, concurrency: {key: '{{.workflow.Name}}', on_conflict: skip}
            labels: {a: '{{».states.z.Output}}'}
                error UNDEFINED_REFERENCE: the label 'a' reads states.z.Output, but it is rendered before the run | it sees only .inputs, .env and .workflow.Name
            concurrency: {key: '{{».workflow.ID}}'}
                error UNDEFINED_REFERENCE: the concurrency key reads workflow.ID, but it is rendered before the run | it sees only .inputs, .env and .workflow.Name
            inputs: [{name: pin, secret: true}], concurrency: {key: '{{».inputs.pin}}'}
                error INVALID_VALUE: the concurrency key reads inputs.pin, which is a secret | labels and keys are stored and shown in plain text
            inputs: [{name: pin, secret: true}], labels: {a: '{{json ».inputs}}'}
                error INVALID_VALUE: the label 'a' reads inputs, which can hold a secret | labels and keys are stored and shown in plain text
            labels: {a: '{{».env.API_KEY}}'}
                error INVALID_VALUE: the label 'a' reads env.API_KEY, which is a secret | labels and keys are stored and shown in plain text
            labels: {a: »'{{json .}}'}
                error INVALID_VALUE: the label 'a' reads the whole root, which can hold a secret | name each value, as in {{.inputs.NAME}}
            labels: {a: '{{.inputs.»n}}'}
                lint UNDEFINED_REFERENCE: the label 'a' reads inputs.n, but the input 'n' is not declared
            concurrency: {key: »' '}
                error INVALID_VALUE: the concurrency key is empty
            """,
        )
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: call_workflow, workflow: »keyed, on_success: z}
                warning INVALID_VALUE: state 'a' calls 'keyed', whose 'concurrency' has no effect in a call: it takes no key | put 'concurrency' in the workflow that is started
            """,
        )
    }

    context("webhooks") {
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            inputs: [{name: n, required: true}], triggers: [{webhook: h, secret_env: S, signal: ci, key: 'i-{{.body.n}}', when: "headers['x-a'] == body.a"}]
            triggers: [{webhook: h, secret_env: S, signal: »ci}]
                error MISSING_FIELD: the webhook 'h' has 'signal', and so needs 'key' | the body goes as 'signal' to the run that holds the concurrency key 'key'
            triggers: [{webhook: h, secret_env: S, signal: ci, key: k, inputs: »{n: 1}}]
                error INVALID_VALUE: a webhook with 'signal' starts no run, so takes no 'inputs' | remove it
            triggers: [{webhook: h, secret_env: S, signal: »'{{.body.n}}', key: k}]
                error INVALID_VALUE: a webhook's 'signal' must be a name, not "{{.body.n}}" | it is not a template; declare a webhook for each signal
            triggers: [{webhook: h, secret_env: S, signal: ci, key: '{{».inputs.n}}'}]
                error UNDEFINED_REFERENCE: a webhook's 'key' cannot read '.inputs' | it sees only .body and .headers
            triggers: [{webhook: h, secret_env: S, when: »env.A == 1}]
                error UNDEFINED_REFERENCE: a webhook's 'when' cannot read '.env' | it sees only .body and .headers
            triggers: [{webhook: h, secret_env: S, when: »'{{.body.a}} == 1'}]
                error INVALID_VALUE: a webhook's 'when' must be an expression | write it without braces, as body.action == 'opened'
            triggers: [{cron: '@daily', when: »body.a}]
                error INVALID_VALUE: a cron trigger takes no 'when' | remove it
            """,
        )
    }
})
