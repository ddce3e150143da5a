name: commit-message
description: Asks an agent for a message for the staged changes, and commits them with it.

inputs:
  - name: provider
    type: string
    default: claude
    description: openai_compatible reads OPENAI_BASE_URL, OPENAI_MODEL and OPENAI_API_KEY
    validation: {enum: [claude, openai_compatible]}

states:
  initial: diff

  diff:
    type: step
    command: git diff --cached
    transitions:
      - {when: "states.diff.ExitCode == 0 and states.diff.Output == ''", goto: nothing}
    on_success: draft

  draft:
    type: agent
    provider: "{{.inputs.provider}}"
    prompt: |
      Write a commit message for this diff. Answer with JSON alone: {"subject": "...", "body": "..."}

      {{.states.diff.Output}}
    output_format: json
    timeout: 5m
    retry: {max_attempts: 3, initial_delay: 2s, backoff: exponential}
    on_success: commit

  # Whatever the agent wrote, quotes and $(...) included, reaches git as text.
  commit:
    type: step
    command: git commit --quiet -m "{{.states.draft.JSON.subject}}" -m "{{.states.draft.JSON.body}}"
    on_success: done

  nothing: {type: terminal, message: Nothing is staged.}
  done: {type: terminal, result: "{{.states.draft.JSON.subject}}"}
