models:
  - name: correlation_summary
    description: >-
      The estimated correlations between two lines' states, or among one line's. One row a year and
      pair of lines, in alphabetical order.
    data_tests:
      - unique_key:
          arguments:
            columns: [year, line_a, line_b]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - name: line_a
        data_type: varchar
        description: '{{ doc("line_a") }}'
      - name: line_b
        data_type: varchar
        description: '{{ doc("line_b") }}'
      - name: correlations
        data_type: integer
        description: The number of correlations.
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
      - name: total_pairs
        data_type: bigint
        description: The pairs of loss ratios behind them all.
      - name: mean_pairs
        data_type: double
        description: The mean behind one.
      - name: weighted_mean
        data_type: double
        description: Their mean, weighted by pairs.
      - name: most_pairs
        data_type: integer
        description: The most pairs behind one.
      - name: weighted_median
        data_type: double
        description: The least correlation that has half of all pairs at or below it.
      - name: weighted_std_dev
        data_type: double
        description: The root of the mean squared distance from `weighted_mean`, weighted by pairs.
      - name: pairs_at_minimum
        data_type: integer
        description: The pairs behind the least.
      - name: pairs_at_maximum
        data_type: integer
        description: The pairs behind the greatest.
      - name: correlation_at_most_pairs
        data_type: double
        description: The correlation with the most pairs, or the mean of those that tie.
