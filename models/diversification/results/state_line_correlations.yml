models:
  - name: state_line_correlations
    description: >-
      The paper's correlations. One row a year and pair of state-lines with an estimate; the others
      count as 0. Each pair appears once, and the first is the earlier in the alphabet by line and
      then by state. They do not form a valid matrix, so do not optimise on them.
    data_tests:
      - unique_key:
          arguments:
            columns: [year, state_a, line_a, state_b, line_b]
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
        description: '{{ doc("pair_correlation") }}'
      - name: pairs
        data_type: integer
        description: '{{ doc("pair_count") }}'
