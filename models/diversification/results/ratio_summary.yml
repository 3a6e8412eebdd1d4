models:
  - name: ratio_summary
    description: The diversification ratios of each line's writers. One row a year and line.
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
        description: The line, or `all` for every insurer.
      - name: insurers
        data_type: integer
        description: The number of ratios.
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
