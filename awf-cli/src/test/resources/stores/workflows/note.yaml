name: note
inputs: [{name: text, type: string}]
data_tables:
  notes: {columns: [{name: text, type: string}, {name: tags, type: json}, {name: open, type: bool, default: true}]}
states:
  initial: add
  add: {type: datatable_insert, table: notes, row: {text: "{{.inputs.text}}", tags: [1, é]}, on_success: all}
  all: {type: datatable_query, table: notes, on_success: done}
  done: {type: terminal, result: "{{range .states.all.Response.rows}}{{.id}} {{.text}} {{.tags}} {{.open}};{{end}}"}
