name: modernize
budget: {max_agent_calls: 50}
states:
  initial: list
  list: {type: step, command: git ls-files 'scripts/*.sh', on_success: each}
  each:
    type: map
    items: "{{.states.list.Output}}"
    body: [edit, test]
    max_concurrent: 3
    strategy: best_effort
    workspace: {type: worktree, commit: "Modernize {{.loop.Item}}"}
    sandbox: true
    on_success: merge
  edit:
    type: agent
    provider: claude
    options: {dangerously_skip_permissions: true}
    prompt: "Edit only {{.loop.Item}}\nReplace each pair of backticks with $(...)"
  test: {type: step, command: './check "{{.loop.Item}}"'}
  merge: {type: operation, operation: git.merge, inputs: {branches: "{{.states.each.Response.branches}}"}, on_success: done}
  done: {type: terminal, result: "{{.states.each.Response.succeeded}} merged, {{.states.each.Response.failed}} failed"}
