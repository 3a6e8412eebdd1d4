models:
  - name: risk_summary
    description: >-
      How a line's risk varies over the states that have one of their own. One row a year and line.
    data_tests:
      - unique_key:
          arguments:
            columns: [year, line]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: states
        data_type: integer
        description: The number of risks.
      - name: mean
        data_type: double
        description: '{{ doc("summary_mean") }}'
      - name: median
        data_type: double
        description: '{{ doc("summary_median") }}'
      - name: std_dev
        data_type: double
        description: '{{ doc("summary_std_dev") }}'
      - name: minimum
        data_type: double
        description: '{{ doc("summary_minimum") }}'
      - name: maximum
        data_type: double
        description: '{{ doc("summary_maximum") }}'
      - name: percentile_25
        data_type: double
        description: Their 25th percentile, interpolated.
      - name: percentile_75
        data_type: double
        description: Their 75th percentile, interpolated.
