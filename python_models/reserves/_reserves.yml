models:
  - name: reserve_regressions
    description: >
      One row a scope and specification, with the whole fit or the reason why there is none.
      The regression's public tables unnest it.
  - name: normal_percentiles
    description: Percentiles 1 to 99 of the standard normal distribution.
  - name: mack_tests
    description: Mack's tests, with their p-values.
  - name: bootstrap_summaries
    description: >-
      The bootstrap's mean and error for each origin, and in a row without one, for the total.
