workflow: ../review-and-fix.yaml
cases:
  - name: the findings reach the fixer, and the file is reviewed again
    inputs: {file: src/mean.py}
    stubs:
      review:
        - json: {approved: false, findings: [It divides by zero, It drops the last value]}
        - json: {approved: true, findings: []}
      fix: Fixed.
    expect:
      path: [review, fix, review, approved]
      requests:
        fix: {contains: [src/mean.py, "- It divides by zero\n- It drops the last value"]}
      result: {equals: src/mean.py is approved}

  - name: it gives up after three fixes
    stubs:
      review: {json: {approved: false, findings: [Still wrong]}}
      fix: Fixed.
    expect: {status: failed, visits: {review: 4, fix: 3, gave_up: 1}}

  - name: a review that does not fit the schema fixes nothing
    stubs:
      review: {json: {approved: maybe}}
    expect: {error_code: EXECUTION.STEP.BAD_OUTPUT, path: [review]}
