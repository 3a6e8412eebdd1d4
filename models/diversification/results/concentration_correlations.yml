models:
  - name: concentration_correlations
    description: >-
      Pearson's correlations of the ratio with the Herfindahl indices, over insurers. One row a
      period. A correlation is NULL where one side does not vary.
    data_tests:
      - unique_key:
          arguments:
            columns: [period]
      - finite_numbers
    columns:
      - name: period
        data_type: varchar
        description: A year, or `all`.
      - name: observations
        data_type: integer
        description: Insurer-years with a ratio.
      - name: ratio_with_hhi_line
        data_type: double
        description: Of the ratio and the index by line.
      - name: ratio_with_hhi_state
        data_type: double
        description: Of the ratio and the index by state.
      - name: hhi_line_with_hhi_state
        data_type: double
        description: Of the two indices.
