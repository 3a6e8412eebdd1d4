models:
  - name: distribution_comparisons
    description: >-
      Two-sample Kolmogorov-Smirnov tests of loss ratios. One row a pair of lines, or of states
      within a line. They assume independent draws, which one insurer's years are not.
    data_tests:
      - unique_key:
          arguments:
            columns: [line_a, state_a, line_b, state_b]
      - finite_numbers
    columns:
      - name: comparison
        data_type: varchar
        description: >-
          `lines` or `states`.
      - name: line_a
        data_type: varchar
        description: '{{ doc("line_a") }}'
      - name: state_a
        data_type: varchar
        description: '{{ doc("state_or_all") }}'
      - name: line_b
        data_type: varchar
        description: '{{ doc("line_b") }}'
      - name: state_b
        data_type: varchar
        description: '{{ doc("state_or_all") }}'
      - name: observations_a
        data_type: bigint
        description: Loss ratios in the first sample.
      - name: observations_b
        data_type: bigint
        description: Those in the second.
      - name: statistic
        data_type: double
        description: The largest distance between their distribution functions.
      - name: p_value
        data_type: double
        description: Two-sided, and not adjusted for the number of tests.
      - name: is_exact
        data_type: boolean
        description: >-
          The p-value is exact for data without ties. Otherwise it is from Kolmogorov's limit.
