models:
  - name: chain_ladder_tests
    description: >-
      Mack's tests of what the chain ladder assumes. One row an insurer, line, valuation, method and
      test.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method, test]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: valuation_date
        data_type: date
        description: '{{ doc("valuation_date") }}'
      - name: method
        data_type: varchar
        description: '{{ doc("chain_ladder_method") }}'
      - name: test
        data_type: varchar
        description: >-
          `calendar_effect`, of whether diagonals run high or low together, or `correlation`, of
          whether one step predicts the next.
      - name: statistic
        data_type: double
        description: Mack's Z, which calendar effects make small, or his mean rank correlation T.
      - name: expected
        data_type: double
        description: Its mean if the assumption holds.
      - name: std_error
        data_type: double
        description: Its standard deviation if the assumption holds.
      - name: p_value
        data_type: double
        description: Two-sided, from the normal distribution.
      - name: is_rejected
        data_type: boolean
        description: Whether that is below `significance_level`.
