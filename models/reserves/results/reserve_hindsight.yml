models:
  - name: reserve_hindsight
    description: >-
      Booked reserves against their run-off. One row a scope and report year. It covers the cells,
      at lags 0 to 5 by default, that have a positive premium and a known outcome.
    data_tests:
      - unique_key:
          arguments:
            columns: [scope, scope_id, report_year]
      - finite_numbers
    columns:
      - name: scope
        data_type: varchar
        description: '{{ doc("scope") }}'
      - name: scope_id
        data_type: varchar
        description: '{{ doc("scope_id") }}'
      - name: report_year
        data_type: integer
        description: '{{ doc("report_year") }}'
      - name: booked_reserve
        data_type: double
        description: Incurred less paid at the end of the report year, in dollars.
      - name: realized_reserve
        data_type: double
        description: Incurred at `outcome_lag`, less paid at the end of the report year, in dollars.
      - name: hindsight_beta
        data_type: double
        description: >-
          Realized over booked. Below 1, a positive reserve proved too high.
          NULL if none was booked.
      - name: cells
        data_type: integer
        description: Cells of `core.triangles` in the sums.
