models:
  - name: law_effects
    description: >-
      The regressions. One row an outcome, specification and term. Judge a law term by
      `bootstrap_p_value` and its interval.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, specification, term]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: specification
        data_type: varchar
        description: >-
          `pooled`, `baseline`, `by_form`, `timing`, `timing_by_form`, `cash_channel`, `long_tail`,
          `pre_trends`, `pre_trends_early` or `company_effects`.
      - name: term
        data_type: varchar
        description: >-
          A column of `law_panel`. In a regression by form it is for stock companies, with the
          ending `_x_mutual` it is what mutuals add, and with `_mutual_total` the sum of both. One
          such as `law_1_less_law_0_x_mutual` is the growth of what mutuals add.
      - name: estimate
        data_type: double
        description: Its coefficient.
      - name: std_error_robust
        data_type: double
        description: HC1, as in the paper. It is too small where states have shocks of their own.
      - name: std_error_clustered
        data_type: double
        description: >-
          Clustered by state of domicile (CRV1). NULL where too few states have the law or lack it.
      - name: p_value_robust
        data_type: double
        description: Two-sided, from the robust error.
      - name: p_value_clustered
        data_type: double
        description: Two-sided, from Student's t with one degree fewer than there are clusters.
      - name: p_value_bootstrap
        data_type: double
        description: An alias of `bootstrap_p_value`, with the same values.
      - name: ci_low
        data_type: double
        description: >-
          The lower end of the interval, at 95% by default. A law term's inverts the bootstrap, and
          any other's is from the clustered error.
      - name: ci_high
        data_type: double
        description: '{{ doc("law_ci_high") }}'
      - name: observations
        data_type: integer
        description: Complete company-years, less those alone in a fixed effect.
      - name: clusters
        data_type: integer
        description: Their states.
      - name: treated_states
        data_type: integer
        description: >-
          The states whose law gives a law term its estimate. With few, the bootstrap rejects too
          seldom and the clustered error too often.
      - name: r_squared
        data_type: double
        description: The share of the outcome's variance that the terms and effects explain.
      - name: bootstrap_p_value
        data_type: double
        description: Two-sided, from the restricted wild cluster bootstrap. For law terms only.
