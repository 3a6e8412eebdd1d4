models:
  - name: schedule_p_correlations
    description: >-
      What `schedule_p_diversification` rests on. One row a year and pair of lines with an estimate.
    data_tests:
      - unique_key:
          arguments:
            columns: [year, line_a, line_b]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: line_a
        data_type: varchar
        description: '{{ doc("line_a") }}'
      - name: line_b
        data_type: varchar
        description: '{{ doc("line_b") }}'
      - name: correlation
        data_type: double
        description: '{{ doc("pair_correlation") }}'
      - name: pairs
        data_type: integer
        description: '{{ doc("pair_count") }}'
      - name: risk_a
        data_type: double
        description: The standard deviation of the first line's loss ratios in those years.
      - name: risk_b
        data_type: double
        description: The second line's.
