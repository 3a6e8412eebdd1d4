models:
  - name: risk_backtest
    description: >-
      How well each measure foretold how far a book's loss ratio would stray in the next year. One
      row a sample of books, outcome and predictor.
    data_tests:
      - unique_key:
          arguments:
            columns: [books, outcome, predictor]
      - finite_numbers
    columns:
      - &books
        name: books
        data_type: varchar
        description: >-
          `all`, or `diversified` for those with more than one part.
      - &outcome
        name: outcome
        data_type: varchar
        description: >-
          The distance of the book's loss ratio from the market's earlier mean for its mix
          (`from_market`), or from its own earlier mean (`from_own_mean`).
      - &predictor
        name: predictor
        data_type: varchar
        description: The measure, by the name of its column. `premium` is size alone.
      - &rank_correlation
        name: rank_correlation
        data_type: double
        description: >-
          Spearman's correlation of the two within a year. It is signed so that above 0 means as
          expected: wider strays with more risk, a lower ratio, a higher Herfindahl index or less
          premium.
      - &ci_low
        name: ci_low
        data_type: double
        description: The lower end of its interval.
      - &ci_high
        name: ci_high
        data_type: double
        description: The upper end of its interval.
      - &gain_over_size
        name: gain_over_size
        data_type: double
        description: That correlation less the one of `premium`. NULL for `premium` itself.
      - &gain_ci_low
        name: gain_ci_low
        data_type: double
        description: The lower end of its interval.
      - &gain_ci_high
        name: gain_ci_high
        data_type: double
        description: The upper end of its interval.
      - &partial_correlation
        name: partial_correlation
        data_type: double
        description: The correlation that is left with size held fixed. NULL for `premium` itself.
      - &partial_ci_low
        name: partial_ci_low
        data_type: double
        description: The lower end of its interval.
      - &partial_ci_high
        name: partial_ci_high
        data_type: double
        description: The upper end of its interval.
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

  - name: schedule_p_risk_backtest
    description: >-
      On Schedule P. How well each measure foretold how far a book's loss ratio would stray in the
      next year. One row a sample of books, outcome and predictor.
    data_tests:
      - unique_key:
          arguments:
            columns: [books, outcome, predictor]
      - finite_numbers
    columns:
      - *books
      - *outcome
      - *predictor
      - *rank_correlation
      - *ci_low
      - *ci_high
      - *gain_over_size
      - *gain_ci_low
      - *gain_ci_high
      - *partial_correlation
      - *partial_ci_low
      - *partial_ci_high
      - *observations
      - *insurers
      - *years
