models:
  - name: law_event_study
    description: >-
      The group-time effects by years since adoption. One row an outcome, sample and event time.
      Before adoption, each is one year's change.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, sample, event_time]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("law_sample") }}'
      - name: event_time
        data_type: integer
        description: The year less the year of adoption.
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
      - name: band_low
        data_type: double
        description: The lower end of a band that covers all event times at once.
      - name: band_high
        data_type: double
        description: Its upper end.
      - name: treated_companies
        data_type: integer
        description: '{{ doc("law_treated_companies") }}'
      - name: treated_states
        data_type: integer
        description: '{{ doc("law_treated_states") }}'
