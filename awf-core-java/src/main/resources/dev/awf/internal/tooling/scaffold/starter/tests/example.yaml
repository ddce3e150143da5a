# Run these with: awf test
workflow: example

cases:
  - name: it greets the person who is named
    inputs: {name: Ada}
    # A stub takes the place of a state's work. Only the states under `real` run.
    stubs:
      look: Nothing to see.
    real: [greet]
    expect:
      path: [greet, look, done]
      result: {contains: "Hello, Ada!"}

  - name: it fails when the script does
    stubs:
      greet: Hello!
      look: {exit_code: 1}
    expect:
      status: failed
      path: [greet, look, failed]
