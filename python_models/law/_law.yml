models:
  - name: law_fits
    description: One row an outcome, with its regressions and its group-time effects.
  - name: balance_tests
    description: The rows of `mean_differences`, with their p-values.
