models:
  - name: valuations
    description: >
      The dates at which each triangle is valued: that of its estimate, and the earlier ones of its
      backtest. `valuation_id` stands for the insurer, line and date.
  - name: valued_cells
    description: >
      The cells of `core.triangles` that each valuation sees. `is_estimated` is false for an origin
      that has aged out of the triangle, which informs the factors and gets no estimate.
