models:
  - name: rate_indication
    description: >-
      The overall rate change. It covers the current policies that give a premium, or all of them if
      none does. One row.
    data_tests:
      - unique_key:
          arguments:
            columns: [year]
      - finite_numbers
    columns:
      - name: year
        data_type: integer
        description: The year that is priced.
      - name: policies
        data_type: integer
        description: Those that it covers.
      - name: exposure
        data_type: double
        description: Their exposure.
      - name: pure_premium
        data_type: double
        description: Their expected losses, in dollars.
      - name: indicated_premium
        data_type: double
        description: '{{ doc("premium_indicated") }}'
      - name: current_premium
        data_type: double
        description: Their premium at last year's prices.
      - name: rate_change
        data_type: double
        description: The indicated premium over the current one, less 1.
      - name: ci_low
        data_type: double
        description: '{{ doc("premium_ci_low") }}'
      - name: ci_high
        data_type: double
        description: '{{ doc("premium_ci_high") }}'
      - name: expected_loss_ratio
        data_type: double
        description: The pure premium over the current one.
