models:
  - name: inar_backtest
    description: Forecasts of the last year, from fits to the earlier ones. One row a model.
    data_tests:
      - unique_key:
          arguments:
            columns: [model]
      - finite_numbers
    columns:
      - name: model
        data_type: varchar
        description: >-
          `inar`, `negative_binomial` with no carry-over, or `poisson` with no risk factor either.
      - name: year
        data_type: integer
        description: The year that is forecast.
      - name: policies
        data_type: integer
        description: Those seen in it, new ones included.
      - name: claims
        data_type: integer
        description: Their claims.
      - name: expected_claims
        data_type: double
        description: The forecast of those, at the exposures that they had.
      - name: log_score
        data_type: double
        description: The mean log chance given to each policy's count. Higher is better.
      - name: deviance
        data_type: double
        description: The mean Poisson deviance of the expected claims. Lower is better.
      - name: log_score_less_inar
        data_type: double
        description: Its log score less INAR's. Above 0, INAR loses.
      - name: std_error
        data_type: double
        description: Of that difference, over policies.
