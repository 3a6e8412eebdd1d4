models:
  - name: largest_correlations
    description: >-
      The pairs of states whose correlation is largest, on average over the years. One row a pair of
      lines and rank. Pairs with little data come first by chance, so read `mean_pairs` too.
    data_tests:
      - unique_key:
          arguments:
            columns: [line_a, line_b, rank]
      - finite_numbers
    columns:
      - name: line_a
        data_type: varchar
        description: '{{ doc("line_a") }}'
      - name: line_b
        data_type: varchar
        description: '{{ doc("line_b") }}'
      - name: rank
        data_type: integer
        description: Its place, from 1 for the largest.
      - name: state_a
        data_type: varchar
        description: '{{ doc("state_a") }}'
      - name: state_b
        data_type: varchar
        description: '{{ doc("state_b") }}'
      - name: mean_correlation
        data_type: double
        description: The mean over the years with an estimate.
      - name: std_dev
        data_type: double
        description: Its standard deviation over those years. NULL for one year.
      - name: years
        data_type: integer
        description: The number of those years.
      - name: mean_pairs
        data_type: double
        description: The mean number of pairs of loss ratios behind an estimate.
