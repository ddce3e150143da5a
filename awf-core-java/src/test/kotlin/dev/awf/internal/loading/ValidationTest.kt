package dev.awf.internal.loading

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith

/** What is found once the whole workflow has been read. */
class ValidationTest : FunSpec({
    val folder = workflowFolder(
        ".awf/workflows/asks.yaml" to "{name: asks, inputs: [{name: size, required: yes}, {name: unit, required: true, default: cm}]}",
        ".awf/workflows/apart.yaml" to "{name: apart, workspace: worktree}",
        "reads.md" to "Greet {{.inputs.nobody}}",
        "guarded.md" to "{{if .inputs.nobody}}Greet{{end}}",
        "unclosed.md" to "{{if .inputs.who}}",
    )

    context("the first and last states") {
        problems(
            folder,
            Frame.FILE,
            """
            {name: w, states: {initial: »don, done: {type: terminal}}}
                error MISSING_STATE: 'initial' is 'don', which does not exist | did you mean 'done'?
            {name: w, »states: {initial: a, a: {type: step, command: x, on_success: a}}}
                error INVALID_TRANSITION: the workflow has no terminal state | add one, such as done: {type: terminal}
            {name: w, states: {initial: a, a: {type: step, command: x, on_success: a, on_failure: {message: m}}}}
            {name: w, states: {initial: a, a: {type: step, command: x, on_success: »don}, done: {type: terminal}}}
                error MISSING_STATE: state 'a' goes to 'don', which does not exist | did you mean 'done'?
            """,
        )
    }

    context("routes, branches and bodies") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: step, command: x, on_success: z}
            a: {type: step, command: x, on_success: z}, »b: {type: step, command: x, on_success: z}
                warning UNREACHABLE_STATE: no path leads to state 'b'
            a: {type: step, command: x, on_success: b, on_failure: z}, »b: {type: step, command: x}
                error INVALID_TRANSITION: state 'b' has no route | add on_success, on_failure or transitions
            a: {type: step, command: x, on_success: b, on_failure: z}, »b: {type: agent, provider: claude, prompt: x}
                warning INVALID_TRANSITION: state 'b' has no route | add on_success, on_failure or transitions
            a: {type: parallel, parallel: [»z], on_success: z}
                error INVALID_VALUE: state 'a' has the branch 'z', which is a terminal | route to it from the parallel
            a: {type: parallel, parallel: [»ghost], on_success: z}
                error MISSING_STATE: state 'a' has the branch 'ghost', which does not exist
            a: {type: parallel, parallel: [b, »b], on_success: z}, b: {type: step, command: x}
                error INVALID_VALUE: state 'a' has the branch 'b' twice
            a: {type: while, body: [b, b], on_complete: z}, b: {type: step, command: x}
            a: {type: while, body: [»z], on_complete: z}
                error INVALID_VALUE: state 'a' has in its body 'z', which is a terminal | route to it from a body state
            a: {type: while, body: [»b], on_complete: z}, b: {type: parallel, parallel: [»a]}
                error CYCLE_DETECTED: state 'a' has in its body 'b', and so contains itself
                error CYCLE_DETECTED: state 'b' has the branch 'a', and so contains itself
            a: {type: while, body: [b], on_complete: z}, b: {type: step, command: x, transitions: [{goto: »ghost}]}
                warning MISSING_STATE: state 'b' goes to 'ghost', which does not exist
            a: {type: while, body: [b]}, b: {type: step, command: x, on_success: z}
            a: {type: switch, cases: [{when: 'true', case: red}], routes: {red: z, »rde: z}}
                error INVALID_TRANSITION: state 'a' has a route for 'rde', which is never its verdict | did you mean 'red'?
            »a: {type: switch, cases: [{when: 'true', case: red}, {when: 'false', case: blue}], routes: {red: z}}
                error INVALID_TRANSITION: state 'a' has no route for the verdict 'blue' | add it to 'routes', or add a default or on_success
            a: {type: switch, cases: [{when: 'true', case: red}, {when: 'false', case: blue}], routes: {default: z}}
            """,
        )
    }

    context("calls") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: call_workflow, workflow: asks, inputs: {size: 1}, on_success: z}
            a: {type: call_workflow, workflow: '{{.inputs.who}}', on_success: z}
            a: {type: call_workflow, workflow: »askss, on_success: z}
                warning FILE_NOT_FOUND: workflow 'askss' not found | did you mean 'asks'?
            a: {type: call_workflow, workflow: »asks, on_success: z}
                warning MISSING_FIELD: state 'a' does not give 'asks' its required input 'size'
            a: {type: call_workflow, workflow: asks, inputs: {size: 1, »unti: m}, on_success: z}
                warning UNKNOWN_FIELD: state 'a' gives 'asks' the input 'unti', which it does not declare | did you mean 'unit'?
            a: {type: call_workflow, workflow: »apart, on_success: z}
                warning INVALID_VALUE: state 'a' calls 'apart', whose 'workspace' has no effect in a call: it works in the caller's folder | put 'workspace: worktree' on this call
            """,
        )
    }

    context("a step type's own checks") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: step, command: x, script_file: »»no.sh, on_success: z}
                error INVALID_VALUE: state 'a' has both 'command' and 'script_file' | keep one
                warning FILE_NOT_FOUND: 'script_file' of state 'a': file not found: no.sh | a relative path starts beside the workflow
            a: {type: operation, operation: http.request, inputs: »{method: '{{.env.M}}'}, on_success: z}
                error MISSING_FIELD: state 'a' needs 'inputs.url'
            a: {type: agent, provider: claude, prompt: x, options: {model: »gpt-5}, on_success: z}
                error INVALID_VALUE: the model 'gpt-5' of state 'a' is one of codex, not of claude
            a: {type: agent, provider: openai_compatible, prompt: x, options: {top_p: »2}, on_success: z}
                error INVALID_VALUE: 'options.top_p' of state 'a' must be a number from 0 to 1, not "2"
            a: {type: agent, provider: claude, prompt_file: »no.md, on_success: z}
                lint FILE_NOT_FOUND: 'prompt_file' of state 'a': file not found: no.md | a relative path starts beside the workflow
            a: {type: agent, provider: claude, prompt_file: '{{.inputs.who}}.md', on_success: z}
            a: {type: agent, provider: claude, prompt_file: reads.md, on_success: z}
                warning UNDEFINED_REFERENCE at reads.md:1:17: state 'a' reads inputs.nobody, but the input 'nobody' is not declared
            a: {type: agent, provider: claude, prompt_file: guarded.md, on_success: z}
            a: {type: agent, provider: claude, prompt_file: unclosed.md, on_success: z}
                lint BAD_TEMPLATE at unclosed.md:1:1: bad template: 'if' is not closed | add {{end}}
            a: {type: step, command: x, pre_hook: [{command: 'eval »{{.inputs.who}}'}], on_success: z}
                warning UNSAFE_VALUE: in state 'a', inputs.who is read again as code by eval | write {{escape …}} inside the quotes, or pass it through 'env:'
            """,
        )
    }

    context("names in references") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: step, command: 'echo {{.inputs.»woh}} {{.»nope}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads inputs.woh, but the input 'woh' is not declared | did you mean 'who'?
                lint UNDEFINED_REFERENCE: state 'a' reads nope, but there is no 'nope' | a path starts with inputs, states, env, workflow, context, awf, loop, error; text needs quotes in a condition, and a literal {{ is written {{"{{"}}
            a: {type: step, command: 'echo {{.»input.who}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads input.who, but there is no 'input' | did you mean 'inputs'?
            a: {type: step, command: 'echo {{.states.»ghost.Output}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads states.ghost.Output, but the state 'ghost' is not declared
            a: {type: step, command: 'echo {{.workflow.»Nmae}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads workflow.Nmae, but there is no 'Nmae' | did you mean 'Name'?
            a: {type: step, command: 'echo {{».error.Message}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads error.Message, but 'error' exists only in the workflow_error hook and in 'finally' | read .states.NAME.Error
            a: {type: step, command: 'echo {{».loop.Item}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads loop.Item, but it runs in no loop
            a: {type: step, command: 'echo {{with .env.X}}{{.anything}}{{end}}', on_success: z}
            a: {type: step, command: x, transitions: [{when: states.a.exit_code == 0, goto: z}]}
            a: {type: step, command: x, transitions: [{when: states.a.»stdout == 'x', goto: z}]}
                lint UNDEFINED_REFERENCE: state 'a' reads states.a.stdout, but there is no 'stdout' | did you mean 'Output'?
            a: {type: step, command: x, transitions: [{when: inputs.»a == 1, goto: z}]}
                lint UNDEFINED_REFERENCE: state 'a' reads inputs.a, but the input 'a' is not declared | in an expression, write a name with a hyphen as inputs['a-b']
            a: {type: step, command: x, transitions: [{when: »'{{.inputs.who}} == 1 and true', goto: z}]}
                warning BAD_EXPRESSION: a condition of state 'a' holds {{, so it is one comparison of texts, and its other operators are only words | write it without braces, as states.a.ExitCode == 0 and states.a.Output contains 'ok'
            a: {type: for_each, items: [1], body: [b], on_complete: z}, b: {type: step, command: 'echo {{.loop.Item}} {{.loop.Parent.»Itme}}'}
                lint UNDEFINED_REFERENCE: state 'b' reads loop.Parent.Itme, but there is no 'Itme' | did you mean 'Item'?
            """,
        )
    }

    context("the order in which states run") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: step, command: 'echo {{».states.b.Output}}', on_success: b}, b: {type: step, command: x, on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads states.b.Output, but 'b' cannot have run by then
            a: {type: parallel, parallel: [b, c], on_success: z}, b: {type: step, command: x}, c: {type: step, command: 'echo {{».states.b.Output}}'}
                lint UNDEFINED_REFERENCE: state 'c' reads states.b.Output, but 'b' cannot have run by then
            a: {type: step, command: 'echo {{».states.b.Output}}', on_success: b}, b: {type: step, command: x, on_success: z, on_failure: a}
                warning MAYBE_NOT_RUN: state 'a' reads states.b.Output, but the path a does not run 'b' first | wrap it in {{if .states.b}}…{{end}}
            a: {type: step, command: '{{if .states.b}}echo {{.states.b.Output}}{{end}}', on_success: b}, b: {type: step, command: x, on_success: z, on_failure: a}
            a: {type: step, command: x, on_success: b, on_failure: c}, b: {type: step, command: x, on_success: c, on_failure: z}, c: {type: terminal, result: '{{».states.b.Output}}'}
                warning MAYBE_NOT_RUN: state 'c' reads states.b.Output, but the path a -> c does not run 'b' first | wrap it in {{if .states.b}}…{{end}}
            a: {type: while, until: states.b.Output == 1, body: [b], on_complete: c}, b: {type: step, command: x}, c: {type: step, command: 'echo {{.states.b.Output}}', on_success: z}
            a: {type: step, command: x, pre_hook: [{log: '{{».states.a.Output}}'}], post_hook: [{log: '{{.states.a.Output}}'}], on_success: z}
                lint UNDEFINED_REFERENCE: state 'a' reads states.a.Output, but 'a' cannot have run by then
            """,
        )
    }

    context("hooks, outputs and triggers") {
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            hooks: {workflow_error: [{log: '{{.error.Message}}'}], workflow_end: [{log: '{{».error.Message}}'}]}
                lint UNDEFINED_REFERENCE: the workflow's end reads error.Message, but 'error' exists only in the workflow_error hook and in 'finally' | read .states.NAME.Error
            outputs: [{name: o, from: states.»ghost.Output}]
                lint UNDEFINED_REFERENCE: the workflow's end reads states.ghost.Output, but the state 'ghost' is not declared
            mcp_servers: {m: {command: '{{.inputs.»tool}}'}}
                lint UNDEFINED_REFERENCE: workflow_start reads inputs.tool, but the input 'tool' is not declared
            inputs: [{name: size, required: true}], triggers: [{cron: »'@daily'}]
                error MISSING_FIELD: the cron trigger does not give the required input 'size' | add it to the trigger's 'inputs', or give it a default
            inputs: [{name: size, required: true}], triggers: [{webhook: h, secret_env: S}]
            inputs: [{name: size}], triggers: [{cron: '@daily', inputs: {»szie: 1}}]
                warning UNKNOWN_FIELD: the trigger gives the input 'szie', which the workflow does not declare | did you mean 'size'?
            inputs: [{name: size, type: integer}], triggers: [{cron: '@daily', inputs: {size: »big}}]
                error INVALID_VALUE: the trigger gives a bad input: inputs.size: cannot convert "big" to integer
            inputs: [{name: size}], triggers: [{cron: '@daily', inputs: {size: »'{{.env.S}}'}}]
                warning INVALID_VALUE: the input 'size' of a cron trigger is passed as written, and is not a template
            inputs: [{name: path, validation: {file_exists: true}}], triggers: [{cron: '@daily', inputs: {path: later.txt}}]
            inputs: [{name: size}], triggers: [{webhook: h, secret_env: S, inputs: {size: '{{».env.S}}'}}]
                error UNDEFINED_REFERENCE: a webhook's inputs cannot read '.env' | they see only .body and .headers
            inputs: [{name: size}], triggers: [{webhook: h, secret_env: S, inputs: {size: '{{.headers.»Size}}'}}]
                error UNDEFINED_REFERENCE: the names of headers are in lower case | write size
            """,
        )
    }

    test("a misspelt operation is told with the nearest, and then with all") {
        val problem = folder.load(Frame.STATES.around("a: {type: operation, operation: http.requets, on_success: z}")).problems.single()
        folder.describe(problem) shouldStartWith
            "error INVALID_VALUE: state 'a' calls the unknown operation 'http.requets' | did you mean 'http.request'? known: datatable.count, "
    }

    test("a long path that misses a state is told by its ends") {
        val chain = (1..9).joinToString { "s$it: {type: step, command: x, on_success: s${it + 1}}" }
        val states = "initial: s1, $chain, s10: {type: step, command: 'echo {{.states.b.Output}}', on_success: b}"
        val text = "{name: w, states: {$states, b: {type: step, command: x, on_success: z, on_failure: s10}, z: {type: terminal}}}"
        folder.load(text).problems.single().message shouldBe
            "state 's10' reads states.b.Output, but the path s1 -> s2 -> s3 -> s4 -> … -> s7 -> s8 -> s9 -> s10 does not run 'b' first"
    }

    test("every problem is shown with its line, also inside a block") {
        val text = """
            name: w
            states:
              initial: test
              test:
                type: step
                command: |
                  echo one
                  echo {{.states.test.Outptu}}
                on_failure: fxi
                on_success: fix
              fix: {type: terminal}
        """.trimIndent()
        folder.load(text).problems.joinToString("\n") {
            it.render(true)
        } shouldBe """
            w.yaml:8:27: lint: state 'test' reads states.test.Outptu, but there is no 'Outptu' [WORKFLOW.VALIDATION.UNDEFINED_REFERENCE]
              8 |       echo {{.states.test.Outptu}}
                |                           ^^^^^^ did you mean 'Output'?
            w.yaml:9:17: state 'test' goes to 'fxi', which does not exist [WORKFLOW.VALIDATION.MISSING_STATE]
              9 |     on_failure: fxi
                |                 ^^^ did you mean 'fix'?
        """.trimIndent()
    }
})
