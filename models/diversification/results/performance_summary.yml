models:
  - name: performance_summary
    description: Summary statistics of `performance_panel`. One row a variable.
    data_tests:
      - unique_key:
          arguments:
            columns: [variable]
      - finite_numbers
    columns:
      - name: variable
        data_type: varchar
        description: The column.
      - name: observations
        data_type: integer
        description: The number of its values.
      - name: insurers
        data_type: integer
        description: The insurers that have one.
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
