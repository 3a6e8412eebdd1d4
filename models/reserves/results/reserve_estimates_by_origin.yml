models:
  - name: reserve_estimates_by_origin
    description: >-
      The same estimates for each origin period. One row an insurer, line, valuation, method and
      origin. The errors do not add up to the total's.
    data_tests:
      - unique_key:
          arguments:
            columns: [insurer_id, line, valuation_date, method, origin_date]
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
      - name: origin_date
        data_type: date
        description: '{{ doc("origin_date") }}'
      - name: age_months
        data_type: integer
        description: Months from the origin's start to the valuation.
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
        description: The origin period's earned premium, in dollars.
      - name: cumulative_factor
        data_type: double
        description: The factor from this age to ultimate, in the pattern that the method rests on.
      - name: expected_loss_ratio
        data_type: double
        description: The loss ratio that the method assumes, if it assumes one.
      - name: selected_method
        data_type: varchar
        description: For the method `selected`, the method that was chosen for this origin.
      - name: is_overridden
        data_type: boolean
        description: '{{ doc("is_overridden") }}'
      - name: is_reliable
        data_type: boolean
        description: '{{ doc("is_reliable") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reliability_reason") }}'
