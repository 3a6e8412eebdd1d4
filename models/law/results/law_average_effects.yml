models:
  - name: law_average_effects
    description: >-
      The group-time effects from adoption on, in one figure. One row an outcome, sample and way to
      average.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, sample, average]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("law_sample") }}'
      - name: average
        data_type: varchar
        description: >-
          `simple` counts each treated company-year alike, `cohort` weights each cohort's mean by
          its companies, and `event_time` counts each event time alike.
      - name: estimate
        data_type: double
        description: '{{ doc("law_estimate") }}'
      - name: std_error
        data_type: double
        description: '{{ doc("law_std_error") }}'
      - name: degrees_of_freedom
        data_type: double
        description: '{{ doc("law_degrees") }}'
      - name: p_value
        data_type: double
        description: '{{ doc("law_p_value") }}'
      - name: ci_low
        data_type: double
        description: '{{ doc("law_ci_low") }}'
      - name: ci_high
        data_type: double
        description: '{{ doc("law_ci_high") }}'
      - name: treated_companies
        data_type: integer
        description: '{{ doc("law_treated_companies") }}'
      - name: treated_states
        data_type: integer
        description: '{{ doc("law_treated_states") }}'
