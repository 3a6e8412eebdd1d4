models:
  - name: law_detectable_effects
    description: >-
      The smallest effect that the panel could detect, for the simple group-time average. One row an
      outcome and sample.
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
      - name: std_error
        data_type: double
        description: '{{ doc("law_std_error") }}'
      - name: power
        data_type: double
        description: The chance of detecting it, from `detection_power`.
      - name: detectable_effect
        data_type: double
        description: >-
          The true effect, of either sign and in the outcome's unit, at which the test rejects zero
          with that chance.
      - name: detectable_deviations
        data_type: double
        description: The same in standard deviations of the outcome, over the whole panel.
