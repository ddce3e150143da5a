workflow: ../issue-to-pr.yaml
x-issue: &issue
  inputs: {repo: acme/shop, number: 7}
  env: {GITHUB_TOKEN: not-a-real-token}
x-stubs: &stubs
  claim: {}
  read: {json: {title: The basket forgets items, body: Add two and reload.}}
  implement: Done.
  commit: " basket.py | 2 +-"
  review: publish
  push: abc123
  open: {json: {url: "https://github.com/acme/shop/pull/8"}}
  release: {}
  report: {}
x-green: &green {json: {workflow_run: {head_sha: abc123, conclusion: success}}, takes: 20m}
x-red: &red {json: {workflow_run: {head_sha: abc123, conclusion: failure, html_url: "https://ci.example/9"}}}
cases:
  - name: a revised change becomes a pull request
    <<: *issue
    stubs:
      <<: *stubs
      review: [{verdict: revise, comment: Add a test}, publish]
      revise: Done.
      ci: *green
    expect:
      path: [claim, read, implement, commit, review, revise, commit, review, push, open, ci, done]
      requests:
        implement: {contains: Add two and reload.}
        revise: {contains: Add a test}
        open: {contains: [agent/issue-7, "Closes #7."]}
        report: {contains: "over: completed"}
      result: {equals: "https://github.com/acme/shop/pull/8"}

  - name: a result for an earlier commit is passed over
    <<: *issue
    stubs:
      <<: *stubs
      ci: [{json: {workflow_run: {head_sha: old456, conclusion: failure}}}, *green]
    expect: {status: completed, visits: {ci: 2, fix: 0}}

  - name: after three fixes that CI rejects, every push is undone
    <<: *issue
    stubs:
      <<: *stubs
      ci: *red
      fix: Done.
      delete_branch: {}
    expect:
      status: failed
      visits: {fix: 3, red: 1, delete_branch: 4, release: 1}
      requests: {fix: {contains: "https://ci.example/9"}}

  - name: the branch is deleted when CI never answers
    <<: *issue
    stubs:
      <<: *stubs
      delete_branch: {}
    expect: {error_code: EXECUTION.COMMAND.TIMEOUT, visits: {delete_branch: 1}}

  - name: dropped work is not pushed, and the label is taken off
    <<: *issue
    stubs:
      <<: *stubs
      review: drop
    expect:
      status: failed
      visits: {push: 0}
      requests: {release: {contains: issues/7/labels/in-progress}}
