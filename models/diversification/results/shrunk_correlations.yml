models:
  - name: shrunk_correlations
    description: >-
      The latest year's valid correlation matrix. One row an ordered pair of state-lines, so both
      halves and the diagonal are here.
    data_tests:
      - unique_key:
          arguments:
            columns: [state_a, line_a, state_b, line_b]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: state_a
        data_type: varchar
        description: '{{ doc("state_a") }}'
      - name: line_a
        data_type: varchar
        description: '{{ doc("line_a") }}'
      - name: state_b
        data_type: varchar
        description: '{{ doc("state_b") }}'
      - name: line_b
        data_type: varchar
        description: '{{ doc("line_b") }}'
      - name: correlation
        data_type: double
        description: Shrunk towards the two lines' mean, with negative eigenvalues clipped.
