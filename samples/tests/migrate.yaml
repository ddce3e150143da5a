workflow: ../migrate.yaml
cases:
  - name: a file whose test fails is fixed, and one that stays broken holds up no other
    stubs:
      list: "a.sh\nb.sh\nc.sh\n"
      edit: Done.
      fix: Fixed.
      test: ok
      each[1]/test: [{exit_code: 1, output: "line 3: syntax error"}, ok]
      each[2]/test: {exit_code: 1}
      merge: {json: {verdict: merged}}
    expect:
      path: [list, each, merge, done]
      visits: {"each[0]/fix": 0, "each[1]/fix": 1, "each[2]/fix": 2, passed: 2}
      requests:
        each[1]/fix: {contains: [Edit only b.sh, "line 3: syntax error"]}
      result: {equals: "2 migrated, 1 failed"}

  - name: no agent is asked when no file matches
    inputs: {files: "*.ksh"}
    stubs:
      list: ""
      merge: {json: {verdict: merged}}
    expect:
      requests: {list: {contains: "*.ksh"}}
      result: {equals: "0 migrated, 0 failed"}
