# Laid over detekt's defaults.
style:
  # Guard clauses are the house style: each states one reason to leave early.
  ReturnCount:
    excludeGuardClauses: true
  # ktlint checks this, with the limits in .editorconfig.
  MaxLineLength:
    active: false
complexity:
  # Many short functions are the aim, not a smell.
  TooManyFunctions:
    ignorePrivate: true
