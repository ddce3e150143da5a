# One agent reviews a file and another fixes it, until the reviewer is content. To try it with no agent at all:
#   awf run samples/review-and-fix.yaml --replay samples/review-and-fix.jsonl
name: review-and-fix
description: Reviews a file and has the findings fixed, up to three times
inputs:
  - {name: file, type: string, default: src/average.py, description: The file to review}
  - {name: reviewer, type: string, default: claude}
  - {name: fixer, type: string, default: claude}
budget: {max_agent_calls: 12, max_tokens: 2000000}
states:
  initial: review
  review:
    type: agent
    provider: "{{.inputs.reviewer}}"
    prompt: Review {{.inputs.file}} for bugs. Change nothing. List only what has to be fixed.
    output_schema:
      type: object
      required: [approved, findings]
      additionalProperties: false
      properties:
        approved: {type: boolean}
        findings: {type: array, items: {type: string}}
    timeout: 10m
    retry: {max_attempts: 2, initial_delay: 10s}
    transitions:
      - {when: "states.review.JSON.approved == true", goto: approved}
      - {when: "states.review.JSON.approved == false", goto: fix, max_visits: 3}
    on_success: gave_up
  fix:
    type: agent
    provider: "{{.inputs.fixer}}"
    prompt: |
      Fix these findings in {{.inputs.file}}, and nothing else:
      {{range .states.review.JSON.findings}}- {{.}}
      {{end}}
    mcp_proxy: {enable: true}
    timeout: 20m
    on_success: review
  approved: {type: terminal, result: "{{.inputs.file}} is approved"}
  gave_up: {type: terminal, status: failure, message: "Still open: {{.states.review.JSON.findings}}"}
