name: tick
triggers: [{cron: "@every 1s"}]
states:
  initial: gate
  gate: {type: approval, message: Go on?, on_success: done}
  done: {type: terminal}
