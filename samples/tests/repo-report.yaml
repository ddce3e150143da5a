workflow: ../repo-report.yaml
x-history: &history
  check: "shop\n"
  commits: "42\n"
  latest: "  2031-05-06  Add the basket"
  busiest: "  9 basket.py"
cases:
  - name: each kind of file is counted
    inputs: {top: 2}
    stubs:
      <<: *history
      kinds: "py\nmd\n"
      count: [py 30 files, "py 30 files\nmd 2 files"]
    expect:
      visits: {count: 2}
      requests:
        kinds: {contains: top=2}
        each_kind[1]/count: {contains: [py 30 files, "*.md"]}
      result: {contains: ["Repository: shop\nCommits: 42\n", md 2 files]}

  - name: a repository may have no file with an extension
    stubs:
      <<: *history
      kinds: ""
    expect:
      result: {matches: 'kinds of file\s+none'}

  - name: it stops outside a repository
    stubs: {check: {exit_code: 128}}
    expect: {status: failed, path: [check]}

  - name: at most 50 kinds can be asked for
    inputs: {top: 51}
    expect: {error_code: USER.INPUT.VALIDATION_FAILED}
