models:
  - name: reserve_regressions
    description: >
      One row a scope and specification, with the whole fit or the reason why there is none.
      The regression's public tables unnest it.
