models:
  - name: law_sensitivity
    description: >-
      Where the effect lies if trends may part, by Rambachan and Roth's relative magnitudes. One row
      an outcome, sample, target and magnitude.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, sample, target, relative_magnitude]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: sample
        data_type: varchar
        description: '{{ doc("law_sample") }}'
      - name: target
        data_type: varchar
        description: '{{ doc("law_target") }}'
      - name: relative_magnitude
        data_type: double
        description: >-
          How far the gap between adopters and controls may move in each year for other reasons than
          the law, as a multiple of its largest yearly move before the law. At 0, trends are
          parallel.
      - name: bound_low
        data_type: double
        description: The least effect that this allows, if the estimates had no error.
      - name: bound_high
        data_type: double
        description: The greatest.
      - name: ci_low
        data_type: double
        description: >-
          The lower end of an interval that also allows for their errors, at 95% or more by default.
      - name: ci_high
        data_type: double
        description: '{{ doc("law_ci_high") }}'
