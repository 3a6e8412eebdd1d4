models:
  - name: law_leave_one_out
    description: >-
      The simple group-time average of all companies, and the `baseline` regression, without each
      state in turn. One row an outcome and state. An estimate that cannot be made without the
      state, or that does not use it, is NULL.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, left_out_state]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: left_out_state
        data_type: varchar
        description: The state of domicile that is left out.
      - name: is_adopter
        data_type: boolean
        description: Whether it has the law in any year of the panel.
      - name: estimate
        data_type: double
        description: The simple group-time average without it.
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
      - name: regression_estimate
        data_type: double
        description: The coefficient of `law` in `baseline` without it.
