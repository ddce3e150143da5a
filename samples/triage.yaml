# Labels an issue by its title. To compare two models on the cases beside this file:
#   awf eval samples/triage.yaml --cases samples/triage-cases.jsonl --pass 'result == expected' --vary model=haiku,sonnet
name: triage
description: Labels an issue as a bug, an idea or a question

inputs:
  - {name: title, type: string, required: true, description: The issue's title}
  - {name: model, type: string, default: haiku}
  - name: provider
    type: string
    default: claude
    description: openai_compatible reads OPENAI_BASE_URL and OPENAI_API_KEY
    validation: {enum: [claude, openai_compatible]}

states:
  initial: label

  label:
    type: classify
    provider: "{{.inputs.provider}}"
    options: {model: "{{.inputs.model}}"}
    input: "{{.inputs.title}}"
    output_cases: [bug, idea, question]
    timeout: 2m
    routes: {default: done}

  done: {type: terminal, result: "{{.states.label.Output}}"}
