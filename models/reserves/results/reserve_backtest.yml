models:
  - name: reserve_backtest
    description: >-
      Each method's estimate at a valuation, judged by all the data that came later. One row an
      insurer, line, valuation and method.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method]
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
        description: '{{ doc("method") }}'
      - name: measure
        data_type: varchar
        description: >-
          What is compared: `paid`, or `incurred` if payments are unknown.
      - name: outcome_date
        data_type: date
        description: The date of the last cell in the outcome.
      - name: actual
        data_type: double
        description: >-
          The change in the measure from the valuation to each origin's last cell, in dollars.
      - name: expected
        data_type: double
        description: The change that the method expected over the same ages, in dollars.
      - name: difference
        data_type: double
        description: Actual less expected, in dollars. It is positive if losses ran higher.
      - name: is_complete
        data_type: boolean
        description: >-
          Whether every origin has since reached the triangle's last age at the valuation.
      - name: percentile
        data_type: double
        description: >-
          Where the outcome fell in the method's range, from 0.5 to 99.5. NULL unless it is complete
          and the method gives a range.
      - name: unpaid
        data_type: double
        description: '{{ doc("unpaid") }}'
      - name: ultimate
        data_type: double
        description: '{{ doc("ultimate") }}'
      - name: std_error
        data_type: double
        description: '{{ doc("reserve_std_error") }}'
      - name: earned_premium
        data_type: double
        description: '{{ doc("estimated_premium") }}'
      - name: is_overridden
        data_type: boolean
        description: '{{ doc("is_overridden") }}'
      - name: is_reliable
        data_type: boolean
        description: '{{ doc("is_reliable") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
