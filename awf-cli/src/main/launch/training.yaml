# warm.sh runs this, and resumes it, to learn which classes a typical run loads.
name: training
inputs:
  - {name: pass, type: boolean, default: false}
  - {name: label, type: string, default: abc, validation: {pattern: "^[a-z]+$"}}
hooks:
  workflow_start: {log: "{{.workflow.Name}}"}
states:
  initial: list
  list:
    type: step
    command: |
      echo '[1, 2]'
    timeout: 30
    retry: {max_attempts: 2}
    on_success: each
  each: {type: for_each, items: "{{.states.list.Output}}", max_iterations: 5, body: [both], on_complete: gate}
  both: {type: parallel, parallel: [short, long]}
  short: {type: step, command: 'echo "{{.loop.Item}}" {{if .inputs.pass}}{{trimSpace .inputs.label}}{{end}}'}
  long: {type: step, command: "yes | head -c 50000"}
  gate:
    type: step
    command: "test {{.inputs.pass}} = true"
    transitions: [{when: "states.gate.ExitCode == 0 and inputs.pass", goto: done}]
    on_failure: {message: not yet}
  done: {type: terminal, result: "{{.inputs.label}}"}
