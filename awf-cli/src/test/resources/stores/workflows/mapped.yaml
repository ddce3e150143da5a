name: mapped
concurrency: {key: mapped}
states:
  initial: each
  each:
    type: map
    items: [a, b, c]
    max_concurrent: 1
    body: [go, book, check]
    result: "{{.states.book.Output}}"
    on_success: done
  go: {type: wait, signal: go}
  book: {type: step, command: 'echo book {{.loop.Item}} >> log; printf {{.loop.Item}}{{.states.go.JSON.seat}}', compensate: unbook}
  check: {type: step, command: 'echo check {{.loop.Item}} >> log; [ -e mended ] || [ {{.loop.Item}} = a ] || kill -9 $PPID'}
  unbook: {type: step, command: 'echo unbook {{.states.book.Output}} >> log'}
  done: {type: terminal, result: "{{range .states.each.Response.results}}{{.}};{{end}}"}
