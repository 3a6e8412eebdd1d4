models:
  - name: law_bacon_summary
    description: >-
      `law_bacon_weights` by kind of comparison. One row an outcome and kind, and one whose
      `comparison` is `remainder`, for what companies' entry and exit leave unexplained.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, comparison]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: comparison
        data_type: varchar
        description: '{{ doc("law_bacon_comparison") }}'
      - name: weight
        data_type: double
        description: The sum of its comparisons' weights. NULL for the remainder.
      - name: estimate
        data_type: double
        description: The weighted mean of their estimates. NULL for the remainder.
      - name: contribution
        data_type: double
        description: >-
          Weight times estimate. With the remainder, these sum to the `baseline` regression's
          estimate.
