name: repo-report
description: Reports on the git repository in the current folder. It needs no account and changes nothing.

inputs:
  - name: top
    type: integer
    default: 5
    description: How many kinds of file to count
    validation: {min: 1, max: 50}

states:
  initial: check

  check:
    type: step
    command: git rev-parse --verify --quiet HEAD >/dev/null && basename "$(git rev-parse --show-toplevel)"
    on_success: gather
    on_failure: {message: "Run this inside a git repository that has a commit.", status: 1}

  gather:
    type: parallel
    steps:
      - name: commits
        command: git rev-list --count HEAD
      - name: latest
        command: git log -3 --format='  %as  %s'
      - name: busiest
        command: git log -500 --format= --name-only | grep . | sort | uniq -c | sort -rn | head -n 3
      - name: kinds
        command: |
          git ls-files | sed -n 's/.*[^/]\.\([A-Za-z0-9]*\)$/\1/p' | sort | uniq -c | sort -rn |
            awk -v top={{.inputs.top}} 'NR <= top { print $2 }'
    on_success: each_kind

  each_kind:
    type: for_each
    items: "{{.states.kinds.Output}}"
    body: [count]
    on_complete: done

  # Each round adds its line to those of the round before.
  count:
    type: step
    command: |
      {{if not .loop.First}}printf '%s\n' "{{.states.count.Output}}"{{end}}
      git grep -I -c '' -- "*.{{.loop.Item}}" |
        awk -F: -v kind="{{.loop.Item}}" '{ n += $NF } END { printf "  %-8s %5d files %8d lines\n", kind, NR, n }'

  done:
    type: terminal
    result: |

      Repository: {{trimSpace .states.check.Output}}
      Commits: {{trimSpace .states.commits.Output}}

      Latest commits
      {{.states.latest.Output}}
      Most often changed
      {{.states.busiest.Output}}
      Commonest kinds of file
      {{with .states.count}}{{.Output}}{{else}}  none{{end}}
