name: inner
inputs: [{name: at, type: string}]
states:
  initial: before
  before:
    type: step
    command: echo before >> log
    transitions: [{when: "inputs.at == 'wait-b'", goto: gate}]
    on_success: trouble
  gate: {type: approval, message: Go on?, on_success: trouble}
  trouble:
    type: step
    command: 'echo trouble >> log; [ -e mended ] || case "{{.inputs.at}}" in fail-b) exit 7;; kill-b) kill -9 $PPID;; esac'
    on_success: done
  done: {type: terminal}
