models:
  - name: risk_skips
    description: The inputs, years, lines and insurers that have no risk or ratio, and why.
  - name: forecast_skips
    description: The books without an interval, a best mix or a tail, and the backtests not run.
  - name: diversification_skips
    description: This analysis's rows of `audit.skipped`.
  - name: diversification_exclusions
    description: Its rows of `audit.exclusions`.
