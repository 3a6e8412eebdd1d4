models:
  - name: best_mix_summary
    description: >-
      What the latest year's best mix promises. One row an insurer. `mix_backtest` says how much of
      such a promise came true.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - &year
        name: year
        data_type: integer
        description: '{{ doc("rated_year") }}'
      - &risk_before
        name: risk_before
        data_type: double
        description: The insurer's `portfolio_risk_shrunk`.
      - &risk_after
        name: risk_after
        data_type: double
        description: That risk in the best mix.
      - &predicted_reduction
        name: predicted_reduction
        data_type: double
        description: >-
          The fall in risk, as a share of it. It is negative if the limits force more risk.
      - &ratio_before
        name: ratio_before
        data_type: double
        description: The insurer's `diversification_ratio_shrunk`.
      - &ratio_after
        name: ratio_after
        data_type: double
        description: That ratio in the best mix. It can fall as the risk does.
      - &margin_before
        name: margin_before
        data_type: double
        description: The expected margin now, as a share of premium.
      - &margin_after
        name: margin_after
        data_type: double
        description: That margin in the best mix.
      - &min_margin
        name: min_margin
        data_type: double
        description: The floor on that margin.
      - &moved_share
        name: moved_share
        data_type: double
        description: The share of premium that moves.

  - name: schedule_p_best_mix_summary
    description: >-
      On Schedule P. What the latest year's best mix promises. One row an insurer.
      `schedule_p_mix_backtest` says how much of such a promise came true.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - *year
      - *risk_before
      - *risk_after
      - *predicted_reduction
      - *ratio_before
      - *ratio_after
      - *margin_before
      - *margin_after
      - *min_margin
      - *moved_share
