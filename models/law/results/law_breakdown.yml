models:
  - name: law_breakdown
    description: >-
      How large a break from parallel trends would overturn an effect. One row an outcome, sample
      and target.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, sample, target]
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
      - name: estimate
        data_type: double
        description: '{{ doc("law_estimate") }}'
      - name: years_compared
        data_type: double
        description: The mean length of its comparisons, over which a yearly break adds up.
      - name: largest_earlier_change
        data_type: double
        description: >-
          The largest yearly move of the gap between adopters and controls, without its sign, in the
          `sensitivity_years` before adoption.
      - name: breakdown_magnitude
        data_type: double
        description: >-
          The least `relative_magnitude` at which the interval of `law_sensitivity` covers zero. It
          is 0 if the interval does so even with parallel trends.
