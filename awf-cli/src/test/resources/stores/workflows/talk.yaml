name: talk
states:
  initial: ask
  ask: {type: agent, provider: claude, prompt: Hello, session: workflow_global, on_success: done}
  done: {type: terminal}
