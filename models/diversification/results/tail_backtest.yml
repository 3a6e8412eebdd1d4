models:
  - name: tail_backtest
    description: >-
      How often a book's loss ratio passed the tail that its earlier years gave. One row a size of
      book.
    data_tests:
      - unique_key:
          arguments:
            columns: [size]
      - finite_numbers
    columns:
      - &size
        name: size
        data_type: varchar
        description: >-
          `all`, or a third of each year's books by premium: `small`, `medium` or `large`.
      - &expected_rate
        name: expected_rate
        data_type: double
        description: The share of insurer-years that should pass it.
      - &exceedance_rate
        name: exceedance_rate
        data_type: double
        description: The share that did.
      - &ci_low
        name: ci_low
        data_type: double
        description: The lower end of its interval.
      - &ci_high
        name: ci_high
        data_type: double
        description: The upper end of its interval.
      - &exceedances
        name: exceedances
        data_type: integer
        description: Their number.
      - &observations
        name: observations
        data_type: integer
        description: The insurer-years scored.
      - &insurers
        name: insurers
        data_type: integer
        description: Their insurers.
      - &years
        name: years
        data_type: integer
        description: Their years.

  - name: schedule_p_tail_backtest
    description: >-
      On Schedule P. How often a book's loss ratio passed the tail that its earlier years gave. One
      row a size of book.
    data_tests:
      - unique_key:
          arguments:
            columns: [size]
      - finite_numbers
    columns:
      - *size
      - *expected_rate
      - *exceedance_rate
      - *ci_low
      - *ci_high
      - *exceedances
      - *observations
      - *insurers
      - *years
