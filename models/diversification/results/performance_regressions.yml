models:
  - name: performance_regressions
    description: >-
      Returns on diversification, with insurer and year effects. One row a regression and term. A
      group's figures are sums of its members, which counts holdings in affiliates twice.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, specification, largest_percent, term]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: >-
          `roa`, `sdroa` or `raroa`.
      - name: specification
        data_type: varchar
        description: >-
          The measures: `spread`, `geodiv`, `spread_geodiv`, `ratio`, or `full` for all three.
      - name: largest_percent
        data_type: integer
        description: >-
          The share of insurer-years that is used, from the largest by assets. 100 for all.
      - name: term
        data_type: varchar
        description: A column of `performance_panel`.
      - name: estimate
        data_type: double
        description: Its coefficient.
      - name: std_error
        data_type: double
        description: Clustered by insurer (CRV1).
      - name: p_value
        data_type: double
        description: Two-sided, from Student's t with one degree fewer than there are clusters.
      - name: ci_low
        data_type: double
        description: The lower end of the interval, at 95% by default.
      - name: ci_high
        data_type: double
        description: Its upper end.
      - name: variance_inflation
        data_type: double
        description: >-
          The term's variance inflation factor among the others, without the fixed effects.
      - name: variance_inflation_within
        data_type: double
        description: The same once the fixed effects are removed, which is what widens its error.
      - name: observations
        data_type: integer
        description: Complete insurer-years, less those alone in their insurer or year.
      - name: clusters
        data_type: integer
        description: Their insurers.
      - name: r_squared_within
        data_type: double
        description: The share of variance explained, of what the fixed effects leave.
