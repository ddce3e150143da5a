package dev.awf.internal.loading

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

/** Maps, groups and workspaces. */
class FanOutValidationTest : FunSpec({
    val folder = workflowFolder(".awf/workflows/apart.yaml" to "{name: apart, workspace: {type: worktree, ref: main}}")

    context("routes in a body") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: map, items: [1], body: [b, c], on_success: z}, b: {type: wait, for: 1, on_failure: a}, c: {type: wait, for: 1, on_failure: b}
            a: {type: map, items: [1], body: [b], on_success: z}, b: {type: wait, for: 1, on_failure: y}, y: {type: end, status: failure}
            a: {type: group, body: [b], on_success: z}, b: {type: wait, for: 1, on_success: z, on_failure: {message: no}}
            a: {type: map, items: [1], body: [b], on_success: z}, b: {type: wait, for: 1, on_failure: »c}, c: {type: wait, for: 1, on_success: z}
                error INVALID_TRANSITION: state 'b' goes to 'c', which is outside the body of 'a' | add it to that body, or go to a terminal, which ends only the item
            a: {type: group, body: [b], on_success: c}, b: {type: while, body: [d]}, d: {type: wait, for: 1, on_failure: »c}, c: {type: wait, for: 1, on_success: z}
                error INVALID_TRANSITION: state 'd' goes to 'c', which is outside the body of 'a' | add it to that body, or go to a terminal, which ends only the group
            a: {type: group, body: [b, c], on_success: z}, b: {type: while, body: [d]}, d: {type: wait, for: 1, on_success: a, on_failure: c}, c: {type: wait, for: 1}
            a: {type: group, body: [b, c], on_success: z}, b: {type: group, body: [d]}, d: {type: wait, for: 1, on_failure: »c}, c: {type: wait, for: 1}
                error INVALID_TRANSITION: state 'd' goes to 'c', which is outside the body of 'b' | add it to that body, or go to a terminal, which ends only the group
            a: {type: group, body: [b], on_success: z}, b: {type: wait, for: 1, transitions: [{goto: »nowhere}]}
                error MISSING_STATE: state 'b' goes to 'nowhere', which does not exist
            a: {type: map, items: [1], body: [b], »steps: [b], on_success: z}, b: {type: wait, for: 1}
                warning UNKNOWN_FIELD: unknown key 'steps' in state 'a' is ignored | did you mean 'body'?
            a: {type: group, body: [»z], on_success: z}
                error INVALID_VALUE: state 'a' has in its body 'z', which is a terminal | route to it from a body state
            a: {type: map, items: [1], body: [»b], on_success: z}, b: {type: group, body: [»a]}
                error CYCLE_DETECTED: state 'a' has in its body 'b', and so contains itself
                error CYCLE_DETECTED: state 'b' has in its body 'a', and so contains itself
            """,
        )
        problems(
            folder,
            Frame.FILE,
            """
            {name: w, »states: {initial: a, »a: {type: group, body: [b]}, b: {type: wait, for: 1, on_success: z}, z: {type: end}}}
                error INVALID_TRANSITION: the workflow cannot end: a terminal that a body goes to ends only that item or group | route from the map or group itself to a terminal
                warning INVALID_TRANSITION: state 'a' has no route | add on_success, on_failure or transitions
            """,
        )
    }

    context("what an item reads") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: map, items: [1], body: [b, c], result: '{{.states.c.Output}}{{.loop.Index}}', on_success: z}, b: {type: wait, for: 1}, c: {type: wait, for: '{{.states.b.Output}}'}
            a: {type: map, items: [1], body: [b], on_success: z}, b: {type: wait, for: 1, on_success: y}, y: {type: end, result: '{{.loop.Item}}{{.states.b.Output}}'}
            a: {type: map, items: [1], body: [b, c], on_success: z}, b: {type: wait, for: '{{».states.c.Output}}'}, c: {type: wait, for: 1}
                lint UNDEFINED_REFERENCE: state 'b' reads states.c.Output, but 'c' cannot have run by then
            a: {type: map, items: [1], body: [b, c], on_success: z}, b: {type: wait, for: '{{».states.c.Output}}'}, c: {type: wait, for: 1, on_failure: b}
                warning MAYBE_NOT_RUN: state 'b' reads states.c.Output, but the path b does not run 'c' first | wrap it in {{if .states.c}}…{{end}}
            a: {type: map, items: [1], body: [b, c], result: '{{».states.c.Output}}', on_success: z}, b: {type: wait, for: 1, on_failure: z}, c: {type: wait, for: 1}
                warning MAYBE_NOT_RUN: state 'a' reads states.c.Output, but the path b -> z does not run 'c' first | wrap it in {{if .states.c}}…{{end}}
            a: {type: map, items: [1], body: [b], on_success: y, on_failure: z}, b: {type: wait, for: 1, on_failure: y}, y: {type: end, result: '{{».loop.Item}}'}
                lint UNDEFINED_REFERENCE: state 'y' reads loop.Item, but it also ends the workflow, outside any item | give the items a terminal of their own
            a: {type: map, items: [1], body: [b], on_success: y, on_failure: z}, b: {type: wait, for: 1, on_success: y}, y: {type: end, result: '{{».states.a.Output}}'}
                warning MAYBE_NOT_RUN: state 'y' reads states.a.Output, but the path a does not run 'a' first | it ends both the body of 'a' and the workflow; give the body a terminal of its own
            a: {type: map, items: [1], body: [b], on_success: y, on_failure: z}, b: {type: wait, for: 1, on_success: y}, y: {type: end, result: '{{».states.b.Output}}'}
                warning MAYBE_NOT_RUN: state 'y' reads states.b.Output, but the path a -> y does not run 'b' first | it ends both the body of 'a' and the workflow; give the body a terminal of its own
            a: {type: map, items: [1], body: [b], on_success: c}, b: {type: wait, for: 1}, c: {type: wait, for: '{{».states.b.Output}}', on_success: z}
                lint UNDEFINED_REFERENCE: state 'c' reads states.b.Output, but 'b' runs in the items of 'a', and can be read only there | hand it out as that map's 'result', and read .states.a.Response.results
            a: {type: map, items: [1], body: [b, c, e], on_success: z}, b: {type: wait, for: 1}, c: {type: map, items: [2], body: [d]}, d: {type: wait, for: '{{.states.b.Output}}'}, e: {type: wait, for: '{{».states.d.Output}}'}
                lint UNDEFINED_REFERENCE: state 'e' reads states.d.Output, but 'd' runs in the items of 'c', and can be read only there | hand it out as that map's 'result', and read .states.c.Response.results
            a: {type: map, items: [1], body: [b], on_success: z}, b: {type: wait, for: 1, compensate: u}, u: {type: wait, for: '{{.loop.Item}}{{.states.b.Output}}'}
            a: {type: map, items: '{{».loop.Item}}', body: [b], on_success: z}, b: {type: wait, for: 1}
                lint UNDEFINED_REFERENCE: state 'a' reads loop.Item, but it runs in no loop
            """,
        )
    }

    context("what is read in and after a group") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: group, body: [b], on_success: c}, b: {type: wait, for: 1}, c: {type: wait, for: '{{.states.b.Output}}', on_success: z}
            a: {type: group, body: [b], on_success: z}, b: {type: wait, for: '{{».loop.Item}}'}
                lint UNDEFINED_REFERENCE: state 'b' reads loop.Item, but it runs in no loop
            a: {type: group, body: [b, c], retry: {max_attempts: 2}, on_success: z}, b: {type: wait, for: '{{if .states.c}}{{.states.c.Output}}{{end}}'}, c: {type: wait, for: 1}
            a: {type: parallel, parallel: [g, d], on_success: z}, g: {type: group, body: [b, c]}, b: {type: wait, for: 1}, c: {type: wait, for: '{{.states.b.Output}}'}, d: {type: wait, for: '{{».states.b.Output}}'}
                lint UNDEFINED_REFERENCE: state 'd' reads states.b.Output, but 'b' cannot have run by then
            """,
        )
    }

    context("a group's finally") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: group, body: [b], finally: [f, g], on_success: z}, b: {type: wait, for: 1}, f: {type: wait, for: '{{.error.State}}{{.states.b.Output}}'}, g: {type: wait, for: '{{.states.f.Output}}'}
            a: {type: group, body: [b, c], finally: [f], on_success: z}, b: {type: wait, for: 1}, c: {type: wait, for: 1}, f: {type: wait, for: '{{».states.c.Output}}'}
                warning MAYBE_NOT_RUN: state 'f' reads states.c.Output, but the path b -> f does not run 'c' first | wrap it in {{if .states.c}}…{{end}}
            a: {type: group, body: [b], finally: [»z, f, »f], on_success: z}, b: {type: wait, for: 1}, f: {type: wait, for: 1}
                error INVALID_VALUE: 'finally' of state 'a' has 'z', which is a terminal | name a state that does the clean-up
                error INVALID_VALUE: 'finally' of state 'a' has 'f' twice
            a: {type: group, body: [b], finally: [»a], on_success: z}, b: {type: wait, for: 1}
                error CYCLE_DETECTED: 'finally' of state 'a' has 'a', and so contains itself
            a: {type: group, body: [b], finally: [f], on_success: z}, b: {type: wait, for: 1}, »f: {type: wait, for: 1, on_success: z}
                warning INVALID_TRANSITION: state 'f' runs only as clean-up, so its routes are ignored | remove them; to clean up in several steps, use a group
            """,
        )
    }

    context("max_concurrent") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: map, items: [1], body: [b], max_concurrent: 10000, on_success: z}, b: {type: wait, for: 1}
            a: {type: map, items: [1], body: [b], max_concurrent: »0, on_success: z}, b: {type: wait, for: 1}
                error INVALID_VALUE: 'max_concurrent' of state 'a' must be from 1 to 10000, not 0
            a: {type: map, items: [1], body: [b], max_concurrent: »10001, on_success: z}, b: {type: wait, for: 1}
                error INVALID_VALUE: 'max_concurrent' of state 'a' must be from 1 to 10000, not 10001
            a: {type: map, items: [1], body: [b], max_concurrent: '{{.inputs.»whom}}', on_success: z}, b: {type: wait, for: 1}
                lint UNDEFINED_REFERENCE: state 'a' reads inputs.whom, but the input 'whom' is not declared | did you mean 'who'?
            a: {type: for_each, items: [1], body: [b], »max_concurrent: 2, on_success: z}, b: {type: wait, for: 1}
                warning UNKNOWN_FIELD: unknown key 'max_concurrent' in state 'a' is ignored | a for_each runs one item at a time; a map runs several at once
            """,
        )
    }

    context("workspace") {
        problems(
            folder,
            Frame.STATES,
            """
            a: {type: map, items: [1, 2], body: [b], workspace: {type: worktree, branch: 'x{{.loop.Index}}', commit: '{{.states.b.Output}}'}, on_success: z}, b: {type: wait, for: 1}
            a: {type: map, items: [1], body: [b], workspace: {type: worktree, ref: '{{».loop.Item}}', branch: '{{».states.b.Output}}'}, on_success: z}, b: {type: wait, for: 1}
                lint UNDEFINED_REFERENCE: state 'a' reads loop.Item, but it runs in no loop
                lint UNDEFINED_REFERENCE: state 'a' reads states.b.Output, but 'b' cannot have run by then
            a: {type: map, items: [1, 2], body: [b], workspace: {type: worktree, branch: »fix}, on_success: z}, b: {type: wait, for: 1}
                lint INVALID_VALUE: every item of state 'a' would ask for the same branch, which only one can have | put {{.loop.Index}} in it, or leave 'branch' out
            a: {type: map, items: '{{.inputs.who}}', body: [b], workspace: {type: worktree, branch: »fix}, on_success: z}, b: {type: wait, for: 1}
                warning INVALID_VALUE: every item of state 'a' would ask for the same branch, which only one can have | put {{.loop.Index}} in it, or leave 'branch' out
            a: {type: group, body: [b], workspace: {type: worktree, copy: [.env, a..b, »x/../../y]}, on_success: z}, b: {type: wait, for: 1}
                error INVALID_VALUE: 'workspace.copy' of state 'a' has "x/../../y", which leaves the folder | write a glob of files inside the working folder, such as .env or config/*.local
            a: {type: call_workflow, workflow: »apart, on_success: z}
                warning INVALID_VALUE: state 'a' calls 'apart', whose 'workspace' has no effect in a call: it works in the caller's folder | put 'workspace: worktree' on this call
            a: {type: call_workflow, workflow: apart, workspace: worktree, on_success: z}
            a: {type: group, body: [b], workspace: worktree, on_success: z}, b: {type: call_workflow, workflow: apart}
            """,
        )
        problems(
            folder,
            Frame.TOP_LEVEL,
            """
            workspace: {type: worktree, branch: '{{.inputs.»name}}', copy: »/notes}
                lint UNDEFINED_REFERENCE: the workflow's 'workspace' reads inputs.name, but the input 'name' is not declared
                error INVALID_VALUE: 'workspace.copy' of the workflow has "/notes", which is absolute | write a glob of files inside the working folder, such as .env or config/*.local
            """,
        )
    }

    test("max_visits in the body of a for_each gets a hint, which is no problem") {
        val states = "a: {type: for_each, items: [1], body: [b], on_success: z}, b: {type: wait, for: 1, transitions: [{goto: b, max_visits: 2}]}"
        val result = folder.load(Frame.STATES.around(states))
        result.problems shouldBe emptyList()
        result.hints.map(folder::describe) shouldBe listOf(
            "hint INVALID_TRANSITION: 'max_visits' of state 'b' counts across all the items of 'a' | in a map, each item has a count of its own",
        )
    }
})
