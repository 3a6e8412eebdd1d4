models:
  - name: law_pre_trend_tests
    description: >-
      Did the cohorts move with their controls before adoption? One row an outcome and sample.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, sample]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("law_sample") }}'
      - name: statistic
        data_type: double
        description: Wald's F, for no effect at any event time before 0.
      - name: event_times
        data_type: integer
        description: The restrictions, which are its first degrees of freedom.
      - name: degrees_of_freedom
        data_type: double
        description: >-
          Its second, for how well the errors of those event times are known.
      - name: p_value
        data_type: double
        description: >-
          A small one casts doubt on the effects. It is F's, or larger if states' shocks have heavy
          tails.
