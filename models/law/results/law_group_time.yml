models:
  - name: law_group_time
    description: >-
      Callaway and Sant'Anna's effects: a cohort's mean change less its controls', adjusted for any
      `group_time_covariates`. One row an outcome, sample, cohort and year.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, sample, cohort, year]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("law_sample") }}'
      - name: cohort
        data_type: integer
        description: '{{ doc("law_cohort") }}'
      - name: year
        data_type: integer
        description: The year at which the change ends.
      - name: base_year
        data_type: integer
        description: >-
          Where it starts: the last year before adoption, or before `year` if that is earlier.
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
      - name: control_companies
        data_type: integer
        description: The controls that are seen in both years.
