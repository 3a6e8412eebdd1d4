models:
  - name: law_fits
    description: One row an outcome, with its regressions, its group-time effects and their checks.
  - name: balance_tests
    description: The rows of `mean_differences`, with their p-values.
