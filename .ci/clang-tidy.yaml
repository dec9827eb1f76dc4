# Left out: what PostgreSQL's own idioms set off (Datum casts, loop macros,
# sizeof a pointer in an array of pointers), the demand for C11's Annex K, advice
# on padding, and conversions between int and double, which numerical code makes
# on every line.
Checks: >
  bugprone-*,
  clang-analyzer-*,
  misc-*,
  performance-*,
  readability-duplicate-include,
  readability-inconsistent-declaration-parameter-name,
  readability-misleading-indentation,
  readability-redundant-*,
  -bugprone-easily-swappable-parameters,
  -bugprone-implicit-widening-of-multiplication-result,
  -bugprone-macro-parentheses,
  -bugprone-narrowing-conversions,
  -bugprone-sizeof-expression,
  -clang-analyzer-optin.*,
  -clang-analyzer-security.insecureAPI.*,
  -misc-no-recursion,
  -misc-unused-parameters,
  -performance-no-int-to-ptr
WarningsAsErrors: '*'
HeaderFilterRegex: '^src/'
