models:
  - name: reserve_benchmark
    description: >-
      Booked reserves beside a paid chain ladder that uses only what was known at the time. One row
      an insurer, line and report year. The chain ladder has no tail, so filter on `horizon_lag`
      before you compare.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, report_year]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: report_year
        data_type: integer
        description: '{{ doc("report_year") }}'
      - name: booked_reserve
        data_type: double
        description: Incurred less paid, over all accident years reported that year, in dollars.
      - name: chain_ladder_reserve
        data_type: double
        description: >-
          Payments projected up to `horizon_lag`, in dollars. NULL in a triangle's first year.
      - name: mack_std_error
        data_type: double
        description: >-
          Mack's standard error of that total, in dollars. NULL until a triangle has four lags.
      - name: realized_reserve
        data_type: double
        description: >-
          Incurred at `outcome_lag`, less paid at the end of the report year, in dollars. NULL
          unless known for every accident year.
      - name: realized_payments
        data_type: double
        description: >-
          The same with paid in place of incurred: what the chain ladder tries to predict.
      - name: horizon_lag
        data_type: integer
        description: The last lag that a factor from positive payments reaches at that date.
      - name: accident_years
        data_type: integer
        description: Accident years in the sums.
      - name: is_reliable
        data_type: boolean
        description: '{{ doc("is_reliable") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
