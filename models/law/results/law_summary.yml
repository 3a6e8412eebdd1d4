models:
  - name: law_summary
    description: Summary statistics of the panel. One row a variable that some row has.
    data_tests:
      - unique_key:
          arguments:
            columns: [variable]
      - finite_numbers
    columns:
      - name: variable
        data_type: varchar
        description: '{{ doc("law_variable") }}'
      - name: observations
        data_type: integer
        description: The company-years that have it.
      - name: mean
        data_type: double
        description: Their mean.
      - name: standard_deviation
        data_type: double
        description: Their sample standard deviation.
      - name: minimum
        data_type: double
        description: The lowest value.
      - name: p25
        data_type: double
        description: The 25th percentile.
      - name: median
        data_type: double
        description: The median.
      - name: p75
        data_type: double
        description: The 75th percentile.
      - name: p90
        data_type: double
        description: The 90th percentile.
      - name: maximum
        data_type: double
        description: The highest value.
