models:
  - name: loss_ratio_histograms
    description: The same loss ratios in bins. One row a line, state and bin.
    data_tests:
      - unique_key:
          arguments:
            columns: [line, state, bin_low]
      - finite_numbers
    columns:
      - name: line
        data_type: varchar
        description: '{{ doc("line_group") }}'
      - name: state
        data_type: varchar
        description: '{{ doc("state_or_all") }}'
      - name: bin_low
        data_type: double
        description: The lower end, which is included.
      - name: bin_high
        data_type: double
        description: The upper end, which is not. NULL for the last bin, which has none.
      - name: observations
        data_type: bigint
        description: Loss ratios in the bin.
      - name: share
        data_type: double
        description: Their share of all of that line and state.
