workflow: ../commit-message.yaml
cases:
  - name: the agent reads the diff, and git gets its message
    stubs:
      diff: "+def mean(values):"
      draft: {json: {subject: Add mean, body: Reports need it.}}
      commit: {}
    expect:
      path: [diff, draft, commit, done]
      requests:
        draft: {contains: "+def mean(values):"}
        commit: {contains: [Add mean, Reports need it.]}
      result: {equals: Add mean}

  - name: no agent is asked when nothing is staged
    stubs: {diff: ""}
    expect: {status: completed, path: [diff, nothing]}

  - name: an answer that is not JSON is asked for again
    stubs:
      diff: +x
      draft: [Here is a fine message, {json: {subject: Add x, body: ""}}]
      commit: {}
    expect: {result: {equals: Add x}}

  - name: nothing is committed when the agent keeps timing out
    stubs:
      diff: +x
      draft: {takes: 10m}
    expect: {error_code: EXECUTION.COMMAND.TIMEOUT, visits: {commit: 0}}
