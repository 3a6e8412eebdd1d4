models:
  - name: reserve_estimates
    description: >-
      What each triangle's claims will cost, by each method. One row an insurer, line, valuation and
      method. The methods are alternatives, so filter on one before you sum.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method]
      - finite_numbers
    columns:
      - name: insurer_id
        data_type: varchar
        description: '{{ doc("insurer_id") }}'
      - name: line
        data_type: varchar
        description: '{{ doc("line") }}'
      - name: valuation_date
        data_type: date
        description: '{{ doc("valuation_date") }}'
      - name: method
        data_type: varchar
        description: '{{ doc("method") }}'
      - name: unpaid
        data_type: double
        description: '{{ doc("unpaid") }}'
      - name: ultimate
        data_type: double
        description: '{{ doc("ultimate") }}'
      - name: std_error
        data_type: double
        description: '{{ doc("reserve_std_error") }}'
      - name: one_year_std_error
        data_type: double
        description: '{{ doc("one_year_std_error") }}'
      - name: ibnr
        data_type: double
        description: '{{ doc("ibnr") }}'
      - name: unexpired_loss
        data_type: double
        description: '{{ doc("unexpired_loss") }}'
      - name: paid_loss
        data_type: double
        description: '{{ doc("latest_paid_loss") }}'
      - name: incurred_loss
        data_type: double
        description: '{{ doc("latest_incurred_loss") }}'
      - name: earned_premium
        data_type: double
        description: '{{ doc("estimated_premium") }}'
      - name: origins
        data_type: integer
        description: Origin periods in the sums.
      - name: is_overridden
        data_type: boolean
        description: '{{ doc("is_overridden") }}'
      - name: is_reliable
        data_type: boolean
        description: '{{ doc("is_reliable") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
