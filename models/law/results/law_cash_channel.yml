models:
  - name: law_cash_channel
    description: >-
      How the timing terms change when the cash ratio is held fixed, on the same rows. One row an
      outcome and term.
    data_tests:
      - unique_key:
          arguments:
            columns: [outcome, term]
      - finite_numbers
    columns:
      - name: outcome
        data_type: varchar
        description: '{{ doc("law_outcome") }}'
      - name: term
        data_type: varchar
        description: >-
          `law_0`, `law_1`, `law_2_plus`, or `all` for the joint test, which has only p-values.
      - name: estimate_without_cash
        data_type: double
        description: Its coefficient in `timing`, on the rows that have a cash ratio.
      - name: estimate_with_cash
        data_type: double
        description: Its coefficient in `cash_channel`.
      - name: change
        data_type: double
        description: The second less the first.
      - name: std_error_robust
        data_type: double
        description: Of the change (HC1), counting the covariance of the two fits.
      - name: std_error_clustered
        data_type: double
        description: The same, clustered by state (CRV1).
      - name: p_value_robust
        data_type: double
        description: Against no change, from the robust errors.
      - name: p_value_clustered
        data_type: double
        description: The same from the clustered errors.
