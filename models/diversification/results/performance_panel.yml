models:
  - name: performance_panel
    description: >-
      The data of the performance regressions. One row an insurer and year with a ratio and positive
      assets. A group's figures are sums of its members, which counts holdings in affiliates twice.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, year]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("market_insurer_id") }}'
      - name: year
        data_type: integer
        description: '{{ doc("statement_year") }}'
      - name: companies
        data_type: integer
        description: The companies whose financials are summed.
      - name: admitted_assets
        data_type: double
        description: Their admitted assets, in dollars.
      - name: roa
        data_type: double
        description: Net income over admitted assets. NULL if a member lacks it.
      - name: sdroa
        data_type: double
        description: Its standard deviation over the five years before. NULL unless it has all five.
      - name: raroa
        data_type: double
        description: >-
          `roa` over `portfolio_risk`.
      - name: diversification_ratio
        data_type: double
        description: The paper's ratio.
      - name: spread
        data_type: double
        description: One less the Herfindahl index by line.
      - name: geodiv
        data_type: double
        description: One less that by state.
      - name: portfolio_risk
        data_type: double
        description: '{{ doc("portfolio_risk") }}'
      - name: log_assets
        data_type: double
        description: The natural logarithm of admitted assets.
      - name: surplus_to_assets
        data_type: double
        description: Surplus over admitted assets. NULL if a member lacks it.
