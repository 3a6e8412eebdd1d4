models:
  - name: law_bacon_weights
    description: >-
      Goodman-Bacon's comparisons of two groups, which make up the `baseline` regression's estimate
      of the law. One row an outcome, cohort and control group.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, cohort, control_group]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: cohort
        data_type: integer
        description: '{{ doc("law_cohort") }}'
      - name: control_group
        data_type: varchar
        description: >-
          The controls' year of adoption, `never`, or `always` if they have the law from the first
          year.
      - name: comparison
        data_type: varchar
        description: '{{ doc("law_bacon_comparison") }}'
      - name: weight
        data_type: double
        description: Its share of the estimate. An outcome's weights sum to 1.
      - name: estimate
        data_type: double
        description: >-
          The cohort's change at adoption less the control group's, with the regression's controls
          held fixed.
