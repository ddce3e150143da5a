# Laid over detekt's defaults.
style:
  # Guard clauses are the house style: each states one reason to leave early.
  ReturnCount:
    excludeGuardClauses: true
complexity:
  # Many short functions are the aim, not a smell.
  TooManyFunctions:
    ignorePrivate: true
