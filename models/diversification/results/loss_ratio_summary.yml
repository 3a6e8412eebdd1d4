models:
  - name: loss_ratio_summary
    description: Loss ratios, without outliers. One row a line and state.
    data_tests:
      - unique_key:
          arguments:
            columns: [line, state]
      - finite_numbers
    columns:
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("state_or_all") }}'
      - name: observations
        data_type: bigint
        description: The number of loss ratios.
      - name: zeros
        data_type: bigint
        description: Those that are zero.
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
      - name: percentile_5
        data_type: double
        description: Their 5th percentile, interpolated.
      - name: percentile_25
        data_type: double
        description: Their 25th percentile, interpolated.
      - name: percentile_75
        data_type: double
        description: Their 75th percentile, interpolated.
      - name: percentile_95
        data_type: double
        description: Their 95th percentile, interpolated.
