name: mixed
inputs:
  - {name: stop, type: string, default: never}
  - {name: pin, type: string, secret: true}
states:
  initial: first
  first: {type: step, command: 'echo first >> log; echo "pin {{.inputs.pin}}"', on_success: long}
  long: {type: step, command: 'echo long >> log; seq 4000', on_success: each}
  each: {type: for_each, items: [a, b], body: [both], on_complete: done}
  both: {type: parallel, max_concurrent: 1, parallel: [left, right]}
  left: {type: step, command: 'echo left {{.loop.Item}} >> log'}
  right: {type: call_workflow, workflow: inner, inputs: {at: "{{.inputs.stop}}-{{.loop.Item}}"}}
  done: {type: terminal, result: '{{eq (trimSpace .states.first.Output) "pin 4471"}} {{len .states.long.Output}}'}
