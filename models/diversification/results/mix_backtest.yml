models:
  - name: mix_backtest
    description: >-
      How much of the best mix's promised fall in risk came true in the next year, under the plain
      limits. One row in all.
    data_tests:
      - unique_key:
          arguments:
            columns: [max_change]
      - finite_numbers
    columns:
      - &max_change
        name: max_change
        data_type: double
        description: How far each share could move, as a part of itself.
      - &predicted_reduction
        name: predicted_reduction
        data_type: double
        description: >-
          The fall in the books' mean risk that the best mixes promised, as a share of it.
      - &realized_reduction
        name: realized_reduction
        data_type: double
        description: >-
          The fall in the mean distance of their loss ratios from the market's earlier mean.
      - &ci_low
        name: ci_low
        data_type: double
        description: The lower end of its interval.
      - &ci_high
        name: ci_high
        data_type: double
        description: The upper end of its interval.
      - &surviving_share
        name: surviving_share
        data_type: double
        description: The realized reduction over the predicted one.
      - &surviving_ci_low
        name: surviving_ci_low
        data_type: double
        description: The lower end of its interval.
      - &surviving_ci_high
        name: surviving_ci_high
        data_type: double
        description: The upper end of its interval.
      - &margin_change
        name: margin_change
        data_type: double
        description: >-
          The mean change in the margin that the best mixes would have earned, as a share of
          premium.
      - &margin_ci_low
        name: margin_ci_low
        data_type: double
        description: The lower end of its interval.
      - &margin_ci_high
        name: margin_ci_high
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

  - name: schedule_p_mix_backtest
    description: >-
      On Schedule P. How much of the best mix's promised fall in risk came true in the next year,
      under the plain limits. One row in all.
    data_tests:
      - unique_key:
          arguments:
            columns: [max_change]
      - finite_numbers
    columns:
      - *max_change
      - *predicted_reduction
      - *realized_reduction
      - *ci_low
      - *ci_high
      - *surviving_share
      - *surviving_ci_low
      - *surviving_ci_high
      - *margin_change
      - *margin_ci_low
      - *margin_ci_high
      - *observations
      - *insurers
      - *years
