# Turns an issue into a pull request. Copy it to .awf/workflows/ of a clone whose `origin` you can push to, and start
# `awf serve` there with GITHUB_TOKEN and HOOK_SECRET set. Then give the repository two webhooks with that secret:
#   /api/hooks/issues  for "Issues"
#   /api/hooks/ci      for "Workflow runs"
# The label `agent` starts a run. The agent reads the issue's text, so label only issues that you have read.
name: issue-to-pr
description: Has an agent resolve an issue, asks for a review, opens a pull request and waits for its CI
inputs:
  - {name: repo, type: string, required: true, description: As owner/name}
  - {name: number, type: integer, required: true, description: The issue's}
  - {name: base, type: string, default: main}
  - {name: provider, type: string, default: claude}
triggers:
  - webhook: issues
    secret_env: HOOK_SECRET
    events: [issues]
    when: "body.action == 'labeled' and body.label.name == 'agent'"
    inputs: {repo: "{{.body.repository.full_name}}", number: "{{.body.issue.number}}"}
  - webhook: ci
    secret_env: HOOK_SECRET
    events: [workflow_run]
    when: "body.action == 'completed' and body.workflow_run.name == 'CI'"
    signal: ci
    key: "{{.body.workflow_run.head_branch}}"
# One run for each issue. The key is the name of its branch, by which CI's callback finds the run.
concurrency: {key: "agent/issue-{{.inputs.number}}", on_conflict: skip}
labels: {issue: "{{.inputs.number}}"}
workspace: worktree
budget: {max_agent_calls: 20}
finally: [release, report]
states:
  initial: claim
  claim:
    type: operation
    operation: github.add_labels
    inputs: {repo: "{{.inputs.repo}}", number: "{{.inputs.number}}", labels: [in-progress]}
    on_success: read
  read:
    type: operation
    operation: github.get_issue
    inputs: {repo: "{{.inputs.repo}}", number: "{{.inputs.number}}"}
    on_success: implement
  implement:
    type: agent
    provider: "{{.inputs.provider}}"
    prompt: |
      Resolve this issue in the current folder. Do not commit.

      {{.states.read.Response.title}}

      {{.states.read.Response.body}}
    mcp_proxy: {enable: true}
    timeout: 30m
    on_success: commit
  commit:
    type: step
    command: git add -A && git commit -q --allow-empty -m "Work on issue {{.inputs.number}}" && git show --stat --format=
    on_success: review
  review:
    type: approval
    message: |
      Publish this work on issue {{.inputs.number}}? To revise it, say how in the comment.
      {{.states.commit.Output}}
    options: [publish, revise, drop]
    routes: {publish: push, revise: revise, drop: dropped}
    timeout: 7d
  revise:
    type: agent
    provider: "{{.inputs.provider}}"
    prompt: |
      The last commits here resolve the issue "{{.states.read.Response.title}}". Change them as the reviewer asks. Do not commit.

      {{.states.review.Response.comment}}
    mcp_proxy: {enable: true}
    timeout: 30m
    on_success: commit
  push:
    type: step
    command: git push -q origin "HEAD:refs/heads/agent/issue-{{.inputs.number}}" && printf %s "$(git rev-parse HEAD)"
    compensate: delete_branch
    on_success: open
  open:
    type: operation
    operation: github.create_pr
    inputs:
      repo: "{{.inputs.repo}}"
      title: "{{.states.read.Response.title}}"
      head: "agent/issue-{{.inputs.number}}"
      base: "{{.inputs.base}}"
      body: "Closes #{{.inputs.number}}."
    on_success: ci
  ci:
    type: wait
    signal: ci
    timeout: 6h
    transitions:
      # A result for an earlier commit is passed over.
      - {when: "states.ci.Status == 'completed' and states.ci.JSON.workflow_run.head_sha != states.push.Output", goto: ci}
      - {when: "states.ci.JSON.workflow_run.conclusion == 'success'", goto: done}
      - {when: "states.ci.JSON.workflow_run.conclusion == 'failure'", goto: fix, max_visits: 3}
    on_success: red
  fix:
    type: agent
    provider: "{{.inputs.provider}}"
    prompt: "CI has failed on the last commit here: {{.states.ci.JSON.workflow_run.html_url}}. Run the tests and fix the cause. Do not commit."
    mcp_proxy: {enable: true}
    timeout: 30m
    on_success: commit
  done: {type: terminal, result: "{{.states.open.Response.url}}"}
  dropped: {type: terminal, status: failure, message: The reviewer dropped it}
  red: {type: terminal, status: failure, message: CI did not pass}

  # After a failure or a cancel. Each push is undone, so the branch may be gone already. GitHub closes its pull request.
  delete_branch:
    type: step
    command: |
      branch="refs/heads/agent/issue-{{.inputs.number}}"
      found=$(git ls-remote origin "$branch") && { [ -z "$found" ] || git push -q origin --delete "$branch"; }

  # After every ending.
  release:
    type: http
    method: DELETE
    url: '{{orElse .env.GITHUB_API_URL "https://api.github.com"}}/repos/{{.inputs.repo}}/issues/{{.inputs.number}}/labels/in-progress'
    headers: {Authorization: "Bearer {{.env.GITHUB_TOKEN}}"}
  report:
    type: operation
    operation: github.add_comment
    inputs: {repo: "{{.inputs.repo}}", number: "{{.inputs.number}}", body: "The agent's run is over: {{.workflow.Status}}."}
