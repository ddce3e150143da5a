workflow: ../triage.yaml
cases:
  - name: the model reads the title, and its label is the result
    inputs: {title: It crashes on start}
    stubs: {label: Bug.}
    expect:
      requests: {label: {equals: It crashes on start}}
      result: {equals: bug}

  - name: an answer that is no label does not fail the run
    inputs: {title: Hello}
    stubs: {label: I cannot tell}
    expect: {status: completed, result: {equals: default}}

  - name: a model that takes too long fails it
    inputs: {title: Hello}
    stubs: {label: {output: idea, takes: 3m}}
    expect: {error_code: EXECUTION.COMMAND.TIMEOUT}
