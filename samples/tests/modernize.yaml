workflow: ../modernize.yaml
cases:
  - name: a script whose check fails holds up no other
    stubs:
      list: "scripts/a.sh\nscripts/b.sh\nscripts/c.sh\n"
      edit: Done.
      test: ok
      each[1]/test: {exit_code: 1}
      merge: {json: {verdict: merged}}
    expect:
      requests:
        each[2]/edit: {contains: Edit only scripts/c.sh}
      result: {equals: "2 merged, 1 failed"}

  - name: a script that the agent fails on is not checked
    stubs:
      list: "scripts/a.sh\n"
      edit: {error: overloaded}
      merge: {json: {verdict: merged}}
    expect:
      visits: {test: 0}
      result: {equals: "0 merged, 1 failed"}
