models:
  - name: valuations
    description: >
      The dates at which each triangle is valued: that of its estimate, and the earlier ones of its
      backtest. `valuation_id` stands for the insurer, line and date.
  - name: earned_shares
    description: The part that has passed of each origin period that a loss run ends within.
  - name: valued_cells
    description: >
      The cells of `core.triangles` that each valuation sees. `is_estimated` is false for an origin
      that has aged out of the triangle, which informs the factors and gets no estimate.
  - name: method_origins
    description: Every method's ultimate for each valuation and origin.
  - name: method_totals
    description: Every method's errors and reason for doubt, for each valuation.
  - name: method_percentiles
    description: Percentiles of the total ultimate, for each valuation and method that has them.
  - name: origin_estimates
    description: Those origins and the selected ones, with what is paid and unpaid.
  - name: total_estimates
    description: Their totals.
  - name: later_cells
    description: >-
      What emerged after each valuation, and the share of the rest that the pattern expected.
  - name: later_emergence
    description: The same with the amount that each method expected.
  - name: payment_shares
    description: The share of each origin's unpaid losses that is due by each future year.
  - name: estimate_skips
    description: What the reserving methods could not estimate.
